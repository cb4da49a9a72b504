"""Files of the repository's root that are also pages of the manual."""

import re

ROOT_PAGES = {"CHANGELOG.md": "changelog.md", "CONTRIBUTING.md": "contributing.md"}

_PAGE_OF = ROOT_PAGES | {"README.md": "index.md"}


def as_manual_page(text: str) -> str:
    """With its links as seen from docs/."""
    return re.sub(r"(?<=\]\()[^)#:]+(?=[)#])", lambda path: _PAGE_OF.get(path[0], path[0].removeprefix("docs/")), text)
