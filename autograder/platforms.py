"""Whose file is it? Reads the names that Moodle and Canvas give to the files in their downloads."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

from .archives import Entry

_MOODLE = re.compile(r"(?P<name>.*)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext)(?:_(?P<file>.*))?")
_CANVAS = re.compile(r"(?P<name>[^ ]*?)(?P<late>_LATE|_late)?_(?P<id>\d+)_(?P<upload>\d+)_(?P<file>.+)")
_ACTIVITY_FILE = re.compile(r"\d\d-[a-z-]+")


@dataclass(frozen=True)
class Person:
    platform: str
    """moodle, canvas or folder."""
    id: str
    name: str = ""


@dataclass(frozen=True)
class Upload:
    person: Person
    file: str
    entry: Entry
    number: int = 0
    """Canvas counts its uploads, so a higher number is a later one."""
    late: bool = False


def place(entries: list[Entry], assignment: str, others: list[str]) -> tuple[list[Upload], list[str]]:
    """The uploads, and a line on each file that has no owner. `others` are the course's other assignments."""
    depth = _wrapping_depth(entries, assignment)
    uploads = [_from_moodle(entry) for entry in entries]
    if not any(uploads):
        uploads = [_from_canvas(entry, depth) for entry in entries]
        if not _is_canvas_download(uploads):
            uploads = [_from_folder(entry, depth, assignment, others) for entry in entries]
    unplaced = [
        f"{entry.name}: no student can be told from its name, or it is for another assignment"
        for entry, upload in zip(entries, uploads, strict=True)
        if upload is None
    ]
    return [upload for upload in uploads if upload], unplaced


def _is_canvas_download(uploads: list[Upload | None]) -> bool:
    """Names such as one_2027_07_lab.ipynb look like Canvas's, but would make one person of a class."""
    people = [upload.person for upload in uploads if upload]
    one_name_each = len({person.id for person in people}) == len(set(people))
    return one_name_each and 2 * len(people) >= len(uploads)


def _wrapping_depth(entries: list[Entry], assignment: str) -> int:
    """Zipping a folder puts its name before every entry. A lone student's folder is not such a wrapper."""
    depth = 0
    while entries and all(len(entry.parts) > depth + 1 for entry in entries):
        if len({entry.parts[depth] for entry in entries}) > 1:
            break
        inside = {entry.parts[depth + 1 : depth + 2] for entry in entries if len(entry.parts) > depth + 2}
        is_canvas = any(_CANVAS.fullmatch(entry.parts[depth + 1]) for entry in entries)
        notebooks = [e.parts[-1] for e in entries if len(e.parts) == depth + 2 and e.name.endswith(".ipynb")]
        is_class = len(notebooks) > 1 and not any(assignment in n or "Untitled" in n for n in notebooks)
        has_work_folder = any(_ACTIVITY_FILE.fullmatch(folder[0]) for folder in inside)
        is_named_so = entries[0].parts[depth].lower() in ("submitted", "submissions")
        if not (is_canvas or is_named_so or is_class) and (len(inside) < 2 or notebooks or has_work_folder):
            break
        depth += 1
    return depth


def _from_moodle(entry: Entry) -> Upload | None:
    for index, part in enumerate(entry.parts):
        if match := _MOODLE.fullmatch(part):
            file = "/".join(filter(None, [match["file"], *entry.parts[index + 1 :]]))
            return Upload(Person("moodle", match["id"], match["name"].strip()), file, entry) if file else None
    return None


def _from_canvas(entry: Entry, depth: int) -> Upload | None:
    if len(entry.parts) != depth + 1 or not (match := _CANVAS.fullmatch(entry.parts[-1])):
        return None
    person = Person("canvas", match["id"], match["name"])
    return Upload(person, match["file"], entry, int(match["upload"]), bool(match["late"]))


def _from_folder(entry: Entry, depth: int, assignment: str, others: list[str]) -> Upload | None:
    """STUDENT/files, STUDENT/ASSIGNMENT/files, or STUDENT.ipynb."""
    owner, *rest = entry.parts[depth:]
    if not rest:
        path = PurePosixPath(owner)
        named = path.suffix.lower() == ".ipynb" and path.stem not in (assignment, *others)
        return Upload(Person("folder", path.stem), f"{assignment}.ipynb", entry) if named else None
    if len(rest) > 1 and rest[0] in others:
        return None
    return Upload(
        Person("folder", owner), "/".join(rest[1:] if rest[:-1][:1] == [assignment] else rest), entry
    )
