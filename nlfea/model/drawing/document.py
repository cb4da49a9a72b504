"""Opening a DXF file, and its unit."""

import codecs
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ezdxf.document import Drawing as Document
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.repair import tag_reorder_layer
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader

from nlfea.errors import InputError

LARGEST_DRAWING = 50_000_000

_BINARY_MARK = b"AutoCAD Binary DXF"
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+[A-Za-z_]+(\d{3,4})\s")
# The values of $INSUNITS that a structure may be drawn in, with their millimetres.
_UNITS = {
    1: ("in", 25.4), 2: ("ft", 304.8), 4: ("mm", 1.0), 5: ("cm", 10.0), 6: ("m", 1000.0),
    10: ("yd", 914.4), 14: ("dm", 100.0), 21: ("ft", 1_200_000 / 3937),
}  # fmt: skip

# Without a handler, ezdxf's remarks on parts of a file that are not read would be printed.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@contextmanager
def refusing_damage(what: str) -> Iterator[None]:
    """Damaged data raise errors of any kind in ezdxf."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        reason = " ".join(str(error).removeprefix("DXFStructureError:").split()).rstrip(".") or "it ends too early"
        raise InputError(f"{what} ({reason!r:.120}). Save it again as DXF from your CAD program.") from None


def plain_name(name: str) -> str:
    """Files before R2007 escape the letters that their code page lacks."""
    try:
        return decode_mif_to_unicode(decode_dxf_unicode(name)).encode("utf-8", "replace").decode().strip()
    except ValueError:
        return name


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("no such file. Give its path from the folder of the model file.")
        if path.stat().st_size > LARGEST_DRAWING:
            raise InputError(f"is over the limit of {LARGEST_DRAWING // 10**6} MB. Export only the member's layers.")
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"cannot be read ({getattr(error, 'strerror', error)}). Check the path.") from None
    if re.match(rb"AC\d{4}", data):
        raise InputError("is a DWG file. Save it as DXF from your CAD program.")
    return data


def _text(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    try:
        return data.decode("utf-8-sig")  # several programs write it whatever code page they state
    except UnicodeDecodeError:
        version, page = re.search(rb"\$ACADVER\s+1\s+(AC\d+)", data), _CODE_PAGE.search(data)
    if version and version[1] >= b"AC1021":
        return data.decode("utf-8-sig", "replace")
    try:
        return data.decode(f"cp{int(page[1]) if page else 1252}", "replace")
    except LookupError:
        return data.decode("cp1252", "replace")


def _tags(data: bytes) -> Iterator[Any]:
    if data.startswith(_BINARY_MARK):
        return binary_tags_loader(data)
    tags = ascii_tags_loader(io.StringIO(_text(data).lstrip(), newline=None))
    # Some programs pad their words, and some write both x of a line before its y.
    return tag_reorder_layer(type(tag)(tag.code, tag.value.strip()) if tag.code in (0, 2) else tag for tag in tags)


def open_drawing(path: Path) -> tuple[Document, tuple[str, float] | None]:
    """The document, and the unit that it states with its millimetres."""
    data, stated = _content(path), []

    def noting_the_unit(tags: Iterator[Any]) -> Iterator[Any]:
        # ezdxf gives a file without a header one of its own, in metres.
        follows_name = False
        for tag in tags:
            if follows_name:
                stated.append(int(float(tag.value)))
            follows_name = tag.code == 9 and tag.value.strip() == "$INSUNITS"
            yield tag

    with refusing_damage("is not a DXF file, or is damaged"):
        document = Document.load(noting_the_unit(_tags(data)))
    return document, _UNITS.get(stated[0]) if stated else None
