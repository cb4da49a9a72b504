"""The note by which a page in docs/ tells a reader on a Git host that the build fills it in."""

import re

_NOTE = re.compile(r"^> `scripts/docs` .*\n(?:>.*\n)*", re.MULTILINE)


def fill_in(page: str, generated: str) -> str:
    """The page with the generated text in the place of its note."""
    filled, count = _NOTE.subn(lambda _: f"{generated}\n", f"{page}\n")
    if count != 1:
        raise ValueError("A generated page needs exactly one quotation that starts with `scripts/docs`.")
    return filled
