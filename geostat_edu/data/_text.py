"""From a path to bytes, and from bytes to text."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from .._extras import require
from ._errors import FileError, option

MAX_BYTES = 200_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise FileError(f"{path} is a folder. Name a file in it.")
        with path.open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            too_big = path.stat().st_size > MAX_BYTES or len(raw := file.read(MAX_BYTES + 1)) > MAX_BYTES
    except FileNotFoundError:
        raise FileError(f"There is no file {path} (the current folder is {Path.cwd()}).") from None
    except OSError as error:
        raise FileError(f"{path} cannot be read: {error.strerror}.") from None
    if too_big:
        raise FileError(f"{path} is over the limit of {MAX_BYTES // 10**6} MB. Keep fewer rows or columns.")
    return raw


def decode(raw: bytes, name: str, encoding: str | None = None) -> tuple[str, str, bytes]:
    """The text, its encoding and its byte-order mark. A mark outranks the encoding that was asked for."""
    mark = next((mark for mark in _MARKS if raw.startswith(mark)), b"")
    body = raw[len(mark) :]
    encoding = _MARKS.get(mark) or encoding or _detect(body, name)
    try:
        text = body.decode(encoding)
    except LookupError:
        raise FileError(f"There is no encoding {encoding!r}. Try utf-8, utf-16, cp1252 or cp1250.") from None
    except UnicodeDecodeError as error:
        line = len(re.findall("\r\n?|\n", body[: error.start].decode(encoding, "replace"))) + 1
        raise FileError(
            f"{name}, line {line}: this is not {encoding} text. "
            f"Save it again as UTF-8, or name its encoding with {option('encoding')}."
        ) from None
    # Old programs pad the end of a file, and a file saved twice may have two marks.
    text = text.rstrip("\x1a\x00").lstrip("\ufeff")
    if "\x00\x00" in text:
        raise _not_text(name)
    if not text or text.isspace():
        raise FileError(f"{name} is empty.")
    return text, encoding, mark


def lines_of(text: str) -> Iterator[str]:
    """The lines with their endings. Unlike `str.splitlines`, this numbers them as an editor does."""
    return io.TextIOWrapper(io.BytesIO(text.encode("utf-8")), encoding="utf-8", newline="")


def _detect(raw: bytes, name: str) -> str:
    start = raw[:4000]
    # In UTF-16 every other byte of a digit is zero.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\x00\x00" in start.rstrip(b"\x00"):
        raise _not_text(name)
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        pass
    else:
        return "utf-8"
    # A detector has little to go on in a table of numbers, and takes Western accents for anything. So it is
    # asked only about whole words outside ASCII, and about the five bytes that Windows-1252 does not have.
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", raw):
        return "cp1252"
    require("files", "charset_normalizer", purpose=f"Finding the encoding of {name}")
    from charset_normalizer import from_bytes

    guess = from_bytes(b"\n".join(line for line in raw[:1_000_000].splitlines() if not line.isascii())).best()
    return guess.encoding if guess and not guess.encoding.startswith("utf") else "cp1252"


def _not_text(name: str) -> FileError:
    return FileError(f"{name} is neither text nor a workbook. Unpack it, or export it as CSV.")
