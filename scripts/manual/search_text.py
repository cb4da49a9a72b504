"""A page as the search is to quote it."""

import re

_UNQUOTED = re.compile(r"<(thead|details)\b.*?</\1>|<div class=\"equation\">.*?</div>", re.DOTALL)


def for_search(page: str) -> str:
    """The search quotes whole paragraphs, and would take a table for one. So each row becomes a paragraph.

    Table headings, folded model files and displayed equations make no sense in a quotation, and are left out.
    """
    page = re.sub(r"</td>\s*(?=<td)(?!<td[^>]*></td>)", "</td> · ", _UNQUOTED.sub("", page))
    return re.sub(r"<(/?)tr>", r"<\1p>", page)
