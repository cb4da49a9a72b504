"""The command that helps an editor with model files."""

from pathlib import Path
from typing import Annotated

from nlfea.cli.common import out_option


def schema(out: Annotated[Path | None, out_option("the current folder")] = None) -> None:
    """Write the JSON Schema of the model file, for editors.

    With this file, model.schema.json, an editor completes the keys of a model and marks wrong ones as you type.
    """
    from nlfea.model.io.schema import SCHEMA_FILE, schema_text
    from nlfea.results.folder import writing_to

    folder = out or Path()
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / SCHEMA_FILE).write_text(schema_text(), "utf-8", newline="\n")
    print(f"Wrote {folder / SCHEMA_FILE}. Start a model file beside it with this line:\n#:schema ./{SCHEMA_FILE}")


COMMANDS = (schema,)
