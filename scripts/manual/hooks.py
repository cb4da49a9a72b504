"""What MkDocs calls while it builds the manual. Each warning that is logged here fails the build."""

import logging
from pathlib import Path

from api_page import api_page, misplaced_names, with_arguments_first
from commands_page import command_sections
from equations import with_mathml
from gallery_page import gallery_entries, pictures
from keys_page import key_sections
from mentions import with_linked_mentions
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import CombinedEvent, event_priority
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from mkdocs.utils.templates import TemplateContext
from offline import SEARCH_SCRIPT, outside_requests, search_script
from root_pages import ROOT_PAGES, as_manual_page
from search_text import for_search
from source_notes import fill_in

log = logging.getLogger("mkdocs.manual")

_GENERATED = {"keys.md": key_sections, "commands.md": command_sections, "gallery.md": gallery_entries}
_FOUND_FIRST = ("keys.md", "commands.md", "trust.md")  # by a search for a key, a flag or a warning
_shown_html: dict[str, str] = {}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = Path(config.docs_dir).parent
    added: dict[str, str | bytes] = {SEARCH_SCRIPT: search_script(files), **pictures()}
    added |= {page: as_manual_page((root / name).read_text("utf-8")) for name, page in ROOT_PAGES.items()}
    for path, content in added.items():
        files.append(File.generated(config, path, content=content))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    name = page.file.src_uri
    if name in _FOUND_FIRST:
        page.meta["search"] = {"boost": 2}
    if name == "api.md":
        for problem in misplaced_names(markdown):
            log.warning("%s: %s", name, problem)
        return api_page(fill_in(markdown, ""))
    return fill_in(markdown, _GENERATED[name]()) if name in _GENERATED else markdown


def on_page_content(html: str, page: Page, config: MkDocsConfig, **_: object) -> str:
    html, bad_equations = with_mathml(html)
    html, bad_mentions = with_linked_mentions(html, config)
    for problem in (*bad_equations, *bad_mentions):
        log.warning("%s: %s", page.file.src_uri, problem)
    return with_arguments_first(html) if page.file.src_uri == "api.md" else html


@event_priority(100)
def _before_indexing(context: TemplateContext, page: Page, **_: object) -> TemplateContext:
    _shown_html[page.url] = page.content or ""
    page.content = for_search(_shown_html[page.url])
    return context


@event_priority(-100)
def _after_indexing(context: TemplateContext, page: Page, **_: object) -> TemplateContext:
    page.content = _shown_html.pop(page.url)
    return context


# The search plugin reads a page between these two.
on_page_context = CombinedEvent(_before_indexing, _after_indexing)


@event_priority(-100)
def on_post_build(config: MkDocsConfig) -> None:
    for problem in outside_requests(Path(config.site_dir)):
        log.warning("The manual must work offline, but %s.", problem)
