"""The record of what each student handed in for an assignment: imports/ASSIGNMENT/STUDENT/receipt.json."""

from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime

from dateutil.parser import parse

from .course import Course, read_json, write_json
from .platforms import Person


@dataclass
class Version:
    """One hand-in, whose files are kept unchanged in the numbered folder beside the receipt."""

    number: int
    digest: str
    time: str | None = None
    """ISO 8601, with the zone."""
    upload: int = 0
    late: bool = False
    notes: list[str] = field(default_factory=list)


@dataclass
class Receipt:
    person: Person
    versions: list[Version] = field(default_factory=list)
    current: int = 0
    """The number of the version in submitted/. It is 0 for someone who is only on the class list."""
    in_place: str = ""
    """The digest of submitted/ as the last import left it."""

    @property
    def latest(self) -> Version | None:
        return self.versions[self.current - 1] if self.current else None


def load_receipts(course: Course, assignment: str) -> dict[str, Receipt]:
    receipts = {}
    for path in sorted(course.imports(assignment).glob("*/receipt.json")):
        stored = read_json(path)
        versions = [Version(**version) for version in stored["versions"]]
        receipts[path.parent.name] = Receipt(
            Person(**stored["person"]), versions, stored["current"], stored["in_place"]
        )
    return receipts


def save_receipt(course: Course, assignment: str, student: str, receipt: Receipt) -> None:
    write_json(course.imports(assignment) / student / "receipt.json", asdict(receipt))


def read_timestamp(text: str) -> datetime | None:
    """nbgrader's timestamp.txt, which is in UTC unless it says otherwise."""
    try:
        time = parse(text.strip()[:100])
    except (ValueError, OverflowError):
        return None
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
