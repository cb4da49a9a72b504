"""Reading text files however they were saved."""

import codecs
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from nlfea.errors import InputError
from nlfea.model.io.code_pages import is_western, likeliest_code_page

LARGEST_FILE = 5_000_000

# UTF-32 first: its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Byte by byte, since an old editor may have added one accent to a UTF-8 file.
codecs.register_error("nlfea-cp1252", _as_windows_1252)


class Decoded(NamedTuple):
    """`guessed` names the code page, if the file does not show it beyond reasonable doubt."""

    text: str
    guessed: str | None = None

    def warnings(self, used: Iterable[str]) -> list[str]:
        """A guess matters only if some text that is `used`, and so no comment, reaches beyond ASCII."""
        example = next((text for text in used if not text.isascii()), None)
        if self.guessed is None or example is None:
            return []
        return [
            f"is not in UTF-8, so its encoding was guessed: the code page {self.guessed} gives '{example:.60}'. "
            "If that is not what it says, save the file as UTF-8."
        ]


def _decoded(data: bytes) -> Decoded:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return Decoded(data.decode(encoding, "replace"))
    even_zeros, odd_zeros = data[0::2].count(0), data[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(data) / 4:
        return Decoded(data.decode("utf-16-le" if odd_zeros > even_zeros else "utf-16-be", "replace"))
    text, valid = data.decode("utf-8", "nlfea-cp1252"), data.decode("utf-8", "ignore")
    stray_bytes = len(text) - len(valid)
    if not stray_bytes or "\0" in text or is_western(text.lstrip("\ufeff")):
        return Decoded(text)
    # Text in a code page is valid UTF-8 here and there by chance, but hardly for the most part.
    if data.startswith(codecs.BOM_UTF8) or len(valid) - len(valid.encode("ascii", "ignore")) > stray_bytes:
        return Decoded(text, "Windows-1252, mixed with UTF-8,")
    page = likeliest_code_page(data)
    return Decoded(data.decode(page.codec, "replace"), page.name)


def read_bytes(path: Path) -> bytes:
    """The content of a file. One over the size limit is refused."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({getattr(error, 'strerror', error)}). Check the path.") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"is over the limit of {LARGEST_FILE // 10**6} MB. Check that it is the right file.")
    return data


def decode(data: bytes) -> Decoded:
    """Text in UTF-8, UTF-16, UTF-32 or a legacy code page, with plain line ends."""
    text, guessed = _decoded(data)
    if "\0" in text:
        raise InputError("is not a text file. Save it as plain text in UTF-8.")
    return Decoded(text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), guessed)


def read_text(path: Path) -> str:
    """The text of a file, for readers to whom a guessed code page does no harm."""
    return decode(read_bytes(path)).text
