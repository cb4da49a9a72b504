"""What lets the manual work from a folder, without a server or a network."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from mkdocs.structure.files import Files

SEARCH_SCRIPT = "assets/instead-of-iframe-worker.js"

_SEARCH_WORKER = """\
window.Worker = class extends Worker {
  // A page that is opened from a file may not start a worker from another file, but it may start one from a string.
  constructor(address) {
    super(location.protocol === "file:" ? URL.createObjectURL(new Blob([%s], { type: "text/javascript" })) : address);
  }

  // The search takes these signs as operators, and would refuse a flag such as --solid or a pasted warning.
  postMessage(message) {
    const isQuery = typeof message.data === "string";
    super.postMessage(isQuery ? { ...message, data: message.data.replace(/[-+:^~]/g, " ") } : message);
  }
};
"""
_OUTSIDE = r"""["']?((?:https?:)?//[^"')\s>]+)"""
_REQUESTS = {
    ".html": re.compile(rf"<(?:script|link|img|iframe|source|object)\b[^>]*?\b(?:src|href|data)={_OUTSIDE}"),
    ".css": re.compile(rf"(?:url\(|@import)\s*{_OUTSIDE}"),
}


def search_script(files: Files) -> str:
    """A script that starts the theme's search worker, which is the only worker that the theme has."""
    (worker,) = (file for file in files if re.search(r"workers/search\..*\.js$", file.src_uri))
    return _SEARCH_WORKER % json.dumps(worker.content_string)


def outside_requests(site: Path) -> Iterator[str]:
    """Whatever a page or a style sheet would load from another host."""
    for suffix, request in _REQUESTS.items():
        for path in sorted(site.rglob(f"*{suffix}")):
            text = path.read_text("utf-8")
            yield from (f"{path.relative_to(site)} loads {address}" for address in request.findall(text))
            if 'class="mermaid"' in text and suffix == ".html":
                yield f"{path.relative_to(site)} has a diagram for which the theme would load Mermaid"
