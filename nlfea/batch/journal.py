"""The record of finished jobs, from which an interrupted batch resumes."""

import contextlib
import json
from pathlib import Path
from typing import Any

from nlfea.results.folder import prepare_folder, writing_to

_NAME = "batch.jsonl"


class Journal:
    """One line for each finished job. Without a folder, it only lives in memory."""

    def __init__(self, folder: Path | None, overwrite: bool) -> None:
        self.answers: dict[str, dict[str, Any]] = {}
        self._path = None if folder is None else folder / _NAME
        if self._path is None:
            return
        prepare_folder(self._path.parent, [_NAME] if overwrite else [], overwrite)
        with writing_to(self._path.parent):
            self._path.touch()
            for line in self._path.read_bytes().splitlines():
                with contextlib.suppress(ValueError, KeyError, TypeError):  # a kill may have cut a line short
                    entry = json.loads(line)
                    self.answers[entry["key"]] = entry["answer"]

    def add(self, key: str, answer: dict[str, Any]) -> None:
        self.answers[key] = answer
        # An error may be temporary, so it is not recorded, and a resumed batch tries that job again.
        if self._path is not None and "error" not in answer:
            with writing_to(self._path.parent), self._path.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps({"key": key, "answer": answer}))
