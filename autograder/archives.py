"""Lists the files of a zip or a folder, having first made sure that they are safe to unpack."""

import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from io import BytesIO
from pathlib import Path

from .course import files_in, is_litter
from .errors import GradingError

LARGEST_MB = 1000
MOST_FILES = 20_000
_UTF8_FLAG = 0x800


@dataclass(frozen=True)
class Entry:
    parts: tuple[str, ...]
    size: int
    modified: datetime | None
    read: Callable[[], bytes]

    @property
    def name(self) -> str:
        return "/".join(self.parts)


class DamagedEntryError(Exception):
    pass


@contextmanager
def open_entries(path: Path, largest_mb: float) -> Iterator[list[Entry]]:
    if path.is_dir():
        yield _within_limits(
            path.name, [_file_entry(name, file) for name, file in files_in(path).items()], largest_mb
        )
        return
    if not path.is_file():
        raise GradingError(f"{path} does not exist.")
    if path.stat().st_size > largest_mb * 10**6:
        raise GradingError(
            f"{path.name} is larger than {largest_mb:g} MB. If that is right, raise --max-size."
        )
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, UnicodeDecodeError, NotImplementedError):
        raise GradingError(f"{path.name} is not a zip, or its download was cut short.") from None
    with archive:
        yield _within_limits(path.name, _zip_entries(archive, path.name), largest_mb)


def inner_entries(name: str, content: bytes, largest_mb: float) -> list[Entry]:
    """The files of a zip that a student handed in, or none if it is not fit to unpack."""
    try:
        return _within_limits(name, _zip_entries(zipfile.ZipFile(BytesIO(content)), name), largest_mb)
    except (zipfile.BadZipFile, GradingError, ValueError, NotImplementedError):
        return []


def _within_limits(name: str, entries: list[Entry], largest_mb: float) -> list[Entry]:
    # zipfile never gives more bytes than an entry declares, so the declared sizes can be relied on.
    if sum(entry.size for entry in entries) > largest_mb * 10**6:
        raise GradingError(f"{name} holds more than {largest_mb:g} MB. If that is right, raise --max-size.")
    if len(entries) > MOST_FILES:
        raise GradingError(f"{name} holds more than {MOST_FILES:,} files. Import it in parts.")
    return entries


def _file_entry(name: str, path: Path) -> Entry:
    status = path.stat()
    return Entry(_parts(name), status.st_size, datetime.fromtimestamp(status.st_mtime, UTC), path.read_bytes)


def _zip_entries(archive: zipfile.ZipFile, title: str) -> list[Entry]:
    entries = []
    for member in archive.infolist():
        name = _decoded_name(member).replace("\\", "/")
        if ".." in name.split("/") or re.match(r"/|[A-Za-z]:/", name):
            raise GradingError(f"{title} was refused: its entry {name[:80]!r} leads outside the folder.")
        parts = _parts(name)
        is_link = stat.S_ISLNK(member.external_attr >> 16)
        if parts and not (name.endswith("/") or is_link or any(map(is_litter, parts))):
            entries.append(Entry(parts, member.file_size, _modified(member), partial(_read, archive, member)))
    return entries


def _parts(name: str) -> tuple[str, ...]:
    # macOS stores an accent apart from its letter.
    name = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", name))
    return tuple(part for part in name.split("/") if part not in ("", "."))


def _decoded_name(member: zipfile.ZipInfo) -> str:
    """Many tools write UTF-8 without the flag that says so."""
    if member.flag_bits & _UTF8_FLAG:
        return member.filename
    try:
        return member.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return member.filename


def _modified(member: zipfile.ZipInfo) -> datetime | None:
    try:
        return datetime(*member.date_time).astimezone(UTC)
    except ValueError:
        return None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise DamagedEntryError("packed by an unusual method; unzip it and import the folder")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError):
        raise DamagedEntryError("damaged, or locked with a password") from None
