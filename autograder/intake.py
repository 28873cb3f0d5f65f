"""`import`: files each upload under its student, keeps every version, and puts the latest in submitted/."""

import re
import shutil
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

from .archives import LARGEST_MB, DamagedEntryError, inner_entries, open_entries
from .assignment import Assignment, OtherAssignmentError
from .course import Course, write_whole
from .errors import GradingError
from .notebooks import UnreadableError, read_notebook
from .platforms import Person, Upload, place
from .receipts import Receipt, Version, load_receipts, read_timestamp, save_receipt
from .results import TIMESTAMP, digest_of, submitted_files
from .students import identity, student_ids

_INNER_ZIP_MB = 100


@dataclass
class Intake:
    outcomes: dict[str, str] = field(default_factory=dict)
    """By student: new, resubmitted, unchanged, or older than a version that had already been imported."""
    unplaced: list[str] = field(default_factory=list)


def import_submissions(
    course: Course,
    assignment: Assignment,
    path: Path,
    *,
    listed: Mapping[Person, datetime | None],
    file_times: bool = False,
    largest_mb: float = LARGEST_MB,
) -> Intake:
    """`listed` is the class list, if there is one, with the times at which they handed in."""
    name = assignment.name
    with open_entries(path, largest_mb) as entries, course.locked():
        uploads, unplaced = place(entries, name, [other for other in course.assignments() if other != name])
        if not uploads:
            raise GradingError(
                f"No submissions were found in {path}. Give Moodle's or Canvas's zip, "
                "or a folder for each student."
            )
        _refuse_another_assignment(assignment, uploads, path)
        by_person = defaultdict(list)
        for upload in uploads:
            by_person[identity(upload.person)].append(upload)
        listed = _as_uploaders(course, name, listed, [upload.person for upload in uploads])
        if listed and not by_person.keys() & set(map(identity, listed)):
            raise GradingError(
                f"Nobody in {path.name} is in the sheet. Download both from the same assignment."
            )
        people = {identity(person): person for person in [*(upload.person for upload in uploads), *listed]}
        times = {identity(person): time for person, time in listed.items()}
        receipts = load_receipts(course, name)
        intake = Intake(unplaced=unplaced)
        for key, student in student_ids(course, name, people).items():
            receipt = receipts.get(student) or Receipt(people[key])
            if receipt.person.platform == people[key].platform and key in times:
                receipt.person = people[key]
            for group in _hand_ins(by_person[key]):
                dates = [upload.entry.modified for upload in group if upload.entry.modified and file_times]
                time = times.get(key) if group[-1].number == max(u.number for u in by_person[key]) else None
                _file(course, assignment, student, receipt, group, time or max(dates, default=None), intake)
            save_receipt(course, name, student, receipt)
    return intake


def _refuse_another_assignment(assignment: Assignment, uploads: list[Upload], path: Path) -> None:
    """The wrong download would pass for a resubmission by the whole class. A sample is enough to tell."""
    ours, foreign = set(), set()
    for upload in [upload for upload in uploads if upload.file.lower().endswith(".ipynb")][:12]:
        try:
            assignment.recognise(read_notebook(upload.entry.read()))
            ours.add(upload.person)
        except OtherAssignmentError:
            foreign.add(upload.person)
        except (UnreadableError, DamagedEntryError):
            continue
    if len(foreign - ours) > max(1, 3 * len(ours)):
        raise GradingError(
            f"The notebooks in {path.name} are for another assignment than {assignment.name}, "
            "so nothing was imported. Check the name and the download."
        )


def _as_uploaders(
    course: Course, name: str, listed: Mapping[Person, datetime | None], uploaders: list[Person]
) -> dict[Person, datetime | None]:
    """A CSV of times names people by their id in the gradebook, or by the platform's number."""
    people = {identity(person): person for person in uploaders}
    by_id = {person.id: person for person in uploaders}
    by_id |= {student: people[key] for key, student in student_ids(course, name, people).items()}
    return {by_id.get(p.id, p) if p.platform == "folder" else p: time for p, time in listed.items()}


def _hand_ins(uploads: list[Upload]) -> list[list[Upload]]:
    """Canvas may give several attempts at once. Each further notebook then makes one more hand-in."""
    attempts = []
    if len({upload.number for upload in uploads}) > 1:
        for upload in sorted(uploads, key=lambda upload: upload.number):
            if upload.file.lower().endswith(".ipynb"):
                attempts.append(upload)
    if len(attempts) < 2:
        return [sorted(uploads, key=lambda upload: upload.number)] if uploads else []
    extras = [upload for upload in uploads if upload not in attempts]
    return [
        sorted([*extras, *attempts[: count + 1]], key=lambda u: u.number) for count in range(len(attempts))
    ]


def _file(
    course: Course,
    assignment: Assignment,
    student: str,
    receipt: Receipt,
    uploads: list[Upload],
    time: datetime | None,
    intake: Intake,
) -> None:
    """Keep one hand-in, and put it in submitted/ if it is the latest."""
    files, dates = _read(uploads, intake)
    damaged = tuple(f"{upload.entry.name}: " for upload in uploads)
    if receipt.latest and any(line.startswith(damaged) for line in intake.unplaced):
        # A damaged download must not displace work that was read before.
        return
    stamp = files.pop(TIMESTAMP, None)
    # Only nbgrader's own folders carry a stamp. In a platform's download it would be the student's word.
    if time is None and stamp and uploads[0].person.platform == "folder":
        time = read_timestamp(stamp.decode(errors="replace"))
    folder = course.submitted(assignment.name, student)
    _keep_work_placed_by_hand(course, assignment.name, student, receipt)
    previous, digest = receipt.latest, digest_of(files)
    version = next((version for version in receipt.versions if version.digest == digest), None)
    is_new = version is None
    version = version or _keep(course, assignment.name, student, receipt, files)
    number = max(upload.number for upload in uploads)
    is_latest = previous is None or version is previous or _is_later(previous, time, number, is_new)
    if is_latest or is_new:
        version.upload, version.late = number, any(upload.late for upload in uploads)
        version.time = time.isoformat() if time else version.time
    if intake.outcomes.get(student) not in ("new", "resubmitted"):
        change = "new" if previous is None else "unchanged" if version is previous else "resubmitted"
        intake.outcomes[student] = change if is_latest else "older"
    if not is_latest:
        return
    if version is not previous or not folder.is_dir():
        version.notes = _submit(assignment, folder, files, dates)
        receipt.current, receipt.in_place = version.number, digest_of(submitted_files(folder))
    if version.time:
        time = datetime.fromisoformat(version.time).astimezone(UTC)
        write_whole(folder / TIMESTAMP, f"{time:%Y-%m-%d %H:%M:%S} UTC")


def _is_later(previous: Version, time: datetime | None, upload: int, is_new: bool) -> bool:
    """By the clock, or else by Canvas's count, or else by the order of importing."""
    if time and previous.time:
        then = datetime.fromisoformat(previous.time)
        return time > then or (time == then and is_new)
    return upload > previous.upload if upload and previous.upload else is_new


def _keep_work_placed_by_hand(course: Course, assignment: str, student: str, receipt: Receipt) -> None:
    """What an instructor put in submitted/, or mended there, is a version too."""
    paths = submitted_files(course.submitted(assignment, student))
    if paths and (digest := digest_of(paths)) != receipt.in_place:
        kept = _keep(
            course, assignment, student, receipt, {name: p.read_bytes() for name, p in paths.items()}
        )
        receipt.current, receipt.in_place = receipt.current or kept.number, digest
        save_receipt(course, assignment, student, receipt)


def _read(uploads: list[Upload], intake: Intake) -> tuple[dict[str, bytes], dict[str, tuple[int, float]]]:
    """The files, and for each a key that sorts them from the earliest to the latest."""
    files: dict[str, bytes] = {}
    dates = {}
    pending = list(uploads)
    for upload in pending:
        try:
            content = upload.entry.read()
        except DamagedEntryError as error:
            if (line := f"{upload.entry.name}: {error}") not in intake.unplaced:
                intake.unplaced.append(line)
            continue
        name = _free_name(upload.file, files)
        files[name] = content
        dates[name] = (upload.number, upload.entry.modified.timestamp() if upload.entry.modified else 0)
        if name.lower().endswith(".zip") and len(pending) == len(uploads) and upload in uploads:
            inner = inner_entries(name, content, _INNER_ZIP_MB)
            pending += [replace(upload, file=entry.name, entry=entry) for entry in inner]
    return files, dates


def _free_name(wanted: str, files: Mapping[str, bytes]) -> str:
    """A name that the disk accepts and that clashes with no file or folder already taken."""
    parts = [
        part.encode()[-150:].decode(errors="ignore").lstrip(".") or "_" for part in wanted.split("/")[-5:]
    ]
    name = "/".join(parts)
    taken = [f"{file.casefold()}/" for file in files]
    while any(other.startswith(mine := f"{name.casefold()}/") or mine.startswith(other) for other in taken):
        name = f"{len(taken)}-{parts[-1]}"
        parts[-1] = name
    return name


def _keep(
    course: Course, assignment: str, student: str, receipt: Receipt, files: Mapping[str, bytes]
) -> Version:
    version = Version(len(receipt.versions) + 1, digest_of(files))
    _write_folder(course.imports(assignment) / student / str(version.number), files)
    receipt.versions.append(version)
    return version


def _submit(
    assignment: Assignment, folder: Path, files: Mapping[str, bytes], dates: Mapping[str, tuple[int, float]]
) -> list[str]:
    """Lay the files out as nbgrader expects, the notebook under its released name. Returns the repairs."""
    expected = f"{assignment.notebook}.ipynb"

    def recency(name: str) -> tuple[object, ...]:
        # A download often gives every file one date. Then the one with most work in it is the best guess.
        try:
            work = assignment.work_in(read_notebook(files[name]))
        except UnreadableError:
            work = 0
        return *dates[name], work, [int(n) for n in re.findall(r"\((\d{1,3})\)", name)], name == expected

    ordered = sorted(files, key=recency) if len(files) > 1 else files
    try:
        chosen, notebook = assignment.choose({name: files[name] for name in ordered})
    except UnreadableError:
        _write_folder(folder, files)
        return []
    home = PurePosixPath(chosen).parent
    kept = {expected: files[chosen]}
    for name, content in files.items():
        if name != chosen and not name.lower().endswith(".ipynb"):
            path = PurePosixPath(name)
            kept[_free_name(str(path.relative_to(home) if path.is_relative_to(home) else path), kept)] = (
                content
            )
    kept.pop(TIMESTAMP, None)
    _write_folder(folder, kept)
    return notebook.repairs


def _write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    draft = folder.with_name(f".{folder.name}.draft")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    for name, content in files.items():
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).write_bytes(content)
    if folder.exists():
        shutil.rmtree(folder)
    draft.rename(folder)
