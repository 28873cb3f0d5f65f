"""The id under which a person from a platform or a folder goes into the gradebook."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Mapping

from .course import Course
from .platforms import Person
from .receipts import load_receipts


def identity(person: Person) -> tuple[str, str]:
    return person.platform, person.id


def student_ids(
    course: Course, name: str, people: Mapping[tuple[str, str], Person]
) -> dict[tuple[str, str], str]:
    """Moodle numbers people afresh in each assignment, so there a unique name carries the id over."""
    known: dict[tuple[str, str], str] = {}
    by_name = defaultdict(set)
    for assignment in course.assignments():
        for student, receipt in load_receipts(course, assignment).items():
            if assignment == name or receipt.person.platform != "moodle":
                known[identity(receipt.person)] = student
            elif receipt.person.name != "Participant":  # Everyone's name under blind marking.
                by_name[receipt.person.name].add(student)
    namesakes = Counter(person.name for person in people.values())
    taken = {student.casefold() for student in known.values()}
    ids = {}
    for key, person in people.items():
        if key in known:
            ids[key] = known[key]
            continue
        if person.platform == "folder" and person.id in known.values():  # Work that came by another way.
            ids[key] = person.id
            continue
        earlier = (
            by_name[person.name] if person.platform == "moodle" and namesakes[person.name] == 1 else set()
        )
        words = person.id if person.platform == "folder" else f"{person.name}_{person.id}"
        student = min(earlier) if len(earlier) == 1 else _as_id(words)
        if student.casefold() in taken:
            student = f"{_as_id(words)}_{hashlib.sha256(repr(key).encode()).hexdigest()[:6]}"
        taken.add(student.casefold())
        ids[key] = student
    return ids


def _as_id(words: str) -> str:
    """Safe as a folder's name, in nbgrader's patterns and in a spreadsheet. Accents stay."""
    safe = re.sub(r"_*[^\w.@\-\u0300-\U0010ffff]+_*", "_", words)
    return safe.encode()[-120:].decode(errors="ignore").strip("_.-@") or "student"
