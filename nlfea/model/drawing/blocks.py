"""What lies on each layer of the model space, with blocks put in their places."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.entities import DXFTagStorage
from ezdxf.xclip import XClip

from nlfea.arrays import Floats
from nlfea.errors import InputError, format_point
from nlfea.model.drawing.document import plain_name

MOST_ENTITIES, MOST_DEPTH = 20_000, 20

# Inside a block, this layer stands for that of the insert.
_INHERITED = "0"
_ANNOTATIONS = {
    "TEXT", "MTEXT", "RTEXT", "ARCALIGNEDTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER", "TOLERANCE", "ACAD_TABLE", "POINT", "VIEWPORT",
}  # fmt: skip


def layer_key(name: str) -> str:
    """Equal for the spellings of one layer."""
    return unicodedata.normalize("NFC", name.strip()).casefold()


class Entity(NamedTuple):
    """`matrix` (4, 4) takes its own coordinates, as rows (x, y, z, 1), to those of the model in mm."""

    source: Any
    matrix: Floats
    layer: str

    def placed(self, points: Any) -> Floats:
        return np.array(points, float) @ self.matrix[:3, :3] + self.matrix[3, :3]

    def label(self, place: Iterable[float] | None = None) -> str:
        near = "" if place is None else f" at {format_point(place)}"
        return f"the {self.source.dxftype():.40}{near} (handle {self.source.dxf.handle!s:.20})"


def _attribute(source: Any, name: str, default: Any) -> Any:
    if isinstance(source, DXFTagStorage):  # of a type that ezdxf does not know
        return source.graphic_properties().get(name, default)
    return source.dxf.get(name, default) if source.dxf.is_supported(name) else default


class ModelSpace:
    """What a DXF file draws. `counts` has the number of entities on each layer, without annotations."""

    def __init__(self, document: Document, millimetres: float) -> None:
        self._document, self._matrix = document, np.diag([millimetres] * 3 + [1.0])
        layers = {plain_name(layer.dxf.name): layer for layer in document.layers}
        self.names = {layer_key(name): name for name in layers}
        self.hidden = {layer_key(name) for name, layer in layers.items() if layer.is_frozen() or layer.is_off()}
        self._frozen = {layer_key(name) for name, layer in layers.items() if layer.is_frozen()}
        self._blocks: dict[str, tuple[list[tuple[Any, str]], Counter[str], int]] = {}
        self._top = self._drawn(document.modelspace())
        self.counts, _ = self._tally(self._top, ())

    def _drawn(self, layout: Iterable[Any]) -> list[tuple[Any, str]]:
        """Each with its layer. The other states of a dynamic block are invisible."""
        found = []
        for source in layout:
            if source.dxftype() not in _ANNOTATIONS and not _attribute(source, "invisible", 0):
                name = plain_name(_attribute(source, "layer", _INHERITED))
                self.names.setdefault(layer_key(name), name)
                found.append((source, layer_key(name)))
        return found

    def _block_name(self, source: Any) -> str | None:
        """None for all but an insert whose block is in this file."""
        block = self._document.blocks.get(source.dxf.name or "") if source.dxftype() == "INSERT" else None
        return None if block is None or block.block_record.is_xref else block.name

    def _tally(self, content: list[tuple[Any, str]], parents: tuple[str, ...]) -> tuple[Counter[str], int]:
        """The entities by layer and the depth of the blocks, found without expanding any."""
        counts, deepest = Counter[str](), 0
        for source, layer in content:
            if (name := self._block_name(source)) is None:
                counts[layer] += 1
                continue
            if name in parents:
                raise InputError(f"block '{plain_name(name)}' holds itself. Remove that insert.")
            if name not in self._blocks and len(parents) < MOST_DEPTH:
                inner = self._drawn(self._document.blocks[name])
                self._blocks[name] = inner, *self._tally(inner, (*parents, name))
            if name not in self._blocks or len(parents) + self._blocks[name][2] >= MOST_DEPTH:
                raise InputError(f"blocks are nested over {MOST_DEPTH} deep in '{plain_name(name)}'. Explode some.")
            _, held, depth = self._blocks[name]
            deepest, (rows, columns) = max(deepest, depth + 1), _array_size(source)
            for key, count in held.items():
                counts[layer if key == _INHERITED else key] += count * rows * columns
        return counts, deepest

    def entities(self, layers: Collection[str]) -> tuple[list[Entity], list[str]]:
        """Those on some layers, and warnings of inserts that are left out."""
        if (count := sum(self.counts[layer] for layer in layers)) > MOST_ENTITIES:
            raise InputError(
                f"the named layers hold {min(count, 10**15):,} entities or more, over the limit of "
                f"{MOST_ENTITIES:,}. Keep only the member's lines on them."
            )
        doubts: list[str] = []

        @cache
        def of_block(name: str, outer: str) -> list[Entity]:
            return list(expanded(self._blocks[name][0], np.eye(4), outer))

        def expanded(content: list[tuple[Any, str]], matrix: Floats, outer: str) -> Iterator[Entity]:
            for source, own in content:
                entity = Entity(source, matrix, outer if own == _INHERITED else own)
                if (name := self._block_name(source)) is None:
                    if entity.layer in layers:
                        yield entity
                elif self._is_read(entity, name, layers, doubts):
                    for place in _placements(source):
                        for inner in of_block(name, entity.layer):
                            yield inner._replace(matrix=inner.matrix @ place @ matrix)

        return list(expanded(self._top, self._matrix, _INHERITED)), doubts

    def _is_read(self, insert: Entity, block: str, layers: Collection[str], doubts: list[str]) -> bool:
        held, label = self._blocks[block][1], f"{insert.label()} of block '{plain_name(block)}'"
        if not any((insert.layer if key == _INHERITED else key) in layers for key in held):
            if held and insert.layer in layers:
                doubts.append(
                    f"{label} is left out, since its lines lie on layer '{self.names[next(iter(held))]}'. "
                    "Name that layer, or put them on layer 0."
                )
            return False
        if insert.layer in self._frozen and insert.layer not in layers:
            doubts.append(
                f"{label} is left out, since its layer '{self.names[insert.layer]}' is frozen. Thaw or delete it."
            )
            return False
        if (clip := XClip(insert.source)).has_clipping_path and clip.is_clipping_enabled:
            raise InputError(f"{label} is clipped. Explode it, and trim its lines.")
        return True


def _array_size(insert: Any) -> tuple[int, int]:
    keys = insert.dxf
    return max(keys.row_count, 1) if keys.row_spacing else 1, max(keys.column_count, 1) if keys.column_spacing else 1


def _placements(insert: Any) -> Iterator[Floats]:
    """The matrix of each copy. The rows and columns of an array turn with it, but are not scaled."""
    first, keys = np.array(list(insert.matrix44().rows())), insert.dxf
    cosine, sine = np.cos(np.radians(keys.rotation)), np.sin(np.radians(keys.rotation))
    along, across = (np.array(insert.ocs().to_wcs(way)) for way in ((cosine, sine, 0), (-sine, cosine, 0)))
    for row, column in np.ndindex(_array_size(insert)):
        matrix = first.copy()
        matrix[3, :3] += column * keys.column_spacing * along + row * keys.row_spacing * across
        yield matrix
