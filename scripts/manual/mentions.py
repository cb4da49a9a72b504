"""Links for the pages that docstrings and help texts name in plain words, as in: see "Solids" in the manual."""

import html
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

_MENTION = re.compile(r'(?:"|&quot;)([^"<>]{3,80}?)(?:"|&quot;)(?=\s+in\s+the\s+manual)')
_FENCED = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)


def _addresses(config: MkDocsConfig) -> dict[str, str]:
    """By heading. A page's title wins over a section of the same name."""
    titles, sections, anchor = {}, {}, config.mdx_configs["toc"]["slugify"]
    for page in sorted(Path(config.docs_dir).glob("*.md")):
        for level, heading in re.findall(r"^(#+) (.*)", _FENCED.sub("", page.read_text("utf-8")), re.MULTILINE):
            words = heading.replace("`", "")
            if level == "#":
                titles[words] = f"{page.stem}.html"
            else:
                sections[words] = f"{page.stem}.html#{anchor(words, '-')}"
    return sections | titles


def with_linked_mentions(page: str, config: MkDocsConfig) -> tuple[str, list[str]]:
    """The HTML of a page with the links, and a problem for each mention that matches no heading."""
    if not _MENTION.search(page):
        return page, []
    addresses, problems = _addresses(config), []

    def link(found: re.Match[str]) -> str:
        heading = " ".join(html.unescape(found[1]).split())
        if heading in addresses:
            return f'<a href="{addresses[heading]}">{found[1]}</a>'
        problems.append(f'a docstring or help text names "{heading}" in the manual, which has no such heading.')
        return found[0]

    return _MENTION.sub(link, page), list(dict.fromkeys(problems))
