"""What a mesh file may not exceed."""

from pathlib import Path

from nlfea.errors import InputError

LARGEST_MESH_FILE = 200_000_000


def require_readable(path: Path) -> None:
    if not path.is_file():
        raise InputError("no such file. Give its path from the folder of the model file.")
    if path.stat().st_size > LARGEST_MESH_FILE:
        raise InputError(f"is over the limit of {LARGEST_MESH_FILE // 10**6} MB. Mesh it more coarsely.")
