"""What a mesh file may not exceed."""

from pathlib import Path

from nlfea.errors import InputError

LARGEST_MESH_FILE = 200_000_000  # bytes, with all that it includes
DEEPEST_INCLUDE = 10
MOST_INCLUDES = 1_000
MOST_NODES = 2_000_000
MOST_ELEMENTS = 1_000_000
MOST_GROUPS = 20_000
MOST_GROUP_MEMBERS = 10_000_000  # of all groups together
LARGEST_NUMBER = 1e12


def require_readable(path: Path) -> None:
    if not path.is_file():
        raise InputError("no such file. Give its path from the folder of the model file.")
    if path.stat().st_size > LARGEST_MESH_FILE:
        raise InputError(f"is over the limit of {LARGEST_MESH_FILE // 10**6} MB. Mesh it more coarsely.")


def require_at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {things} are over the limit of {limit:,}. Export a coarser mesh, or less of it.")
