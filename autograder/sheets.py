"""Finds the people and the columns in Moodle's grading worksheet and Canvas's gradebook, in any language."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from geostat_edu.data.sheets import Sheet, read_sheet

from .errors import GradingError
from .platforms import Person

_PARTICIPANT = re.compile(r"[^\W\d][^\d]*?(\d+)")
_CANVAS_COLUMN = re.compile(r"(.*) \(\d+\)")
_COMMENTS = re.compile(r"feedback|comment|komment|coment|retroalim", re.IGNORECASE)
_STATUS = ("status", "statut", "estado", "stato")
# How each month begins in English, French, German, Spanish, Italian, Portuguese and Dutch, accents removed.
_MONTHS = (
    "jan|ene|gen", "feb|fev", "mar|maa|mrt", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic",
)  # fmt: skip


@dataclass(frozen=True)
class PlatformSheet:
    sheet: Sheet
    platform: str
    header: int
    people: dict[int, Person]
    """By row."""

    @property
    def titles(self) -> list[str]:
        return self.sheet.rows[self.header]

    def cell(self, row: int, column: int) -> str:
        cells = self.sheet.rows[row]
        return cells[column].strip() if column < len(cells) else ""

    def grade_column(self, wanted: str | None, names: list[str]) -> tuple[int, float | None]:
        """The column to fill in and its maximum. `names` are what the assignment may be called."""
        if self.platform == "moodle":
            column = self._named_column(wanted) if wanted else self._moodle_maximum() - 1
            return column, as_number(self.cell(min(self.people), column + 1))
        column = self._named_column(wanted) if wanted else self._canvas_column(names)
        points = (as_number(self.cell(row, column)) for row in range(self.header + 1, min(self.people)))
        return column, next((number for number in points if number is not None), None)

    def comment_column(self) -> int | None:
        if self.platform != "moodle":
            return None
        last = len(self.titles) - 1
        follows_dates = "(" in self.titles[last - 1] and "(" not in self.titles[last]
        if _COMMENTS.search(self.titles[last]):
            return last
        dated = [index for index, title in enumerate(self.titles) if "(" in title]
        return last if follows_dates and len(dated) > 1 else None

    def _named_column(self, wanted: str) -> int:
        exact = [index for index, title in enumerate(self.titles) if title.strip() == wanted]
        found = exact or [i for i, title in enumerate(self.titles) if wanted.casefold() in title.casefold()]
        if len(found) != 1:
            raise GradingError(
                f"--column {wanted!r} fits {len(found)} of the columns: {'; '.join(self.titles)}."
            )
        return found[0]

    def _moodle_maximum(self) -> int:
        """The maximum is the same number in every row, and stands just after the grades."""
        for column in reversed(range(2, len(self.titles))):
            maxima = {as_number(self.cell(row, column)) for row in self.people}
            grades = [self.cell(row, column - 1) for row in self.people]
            is_maximum = len(maxima) == 1 and None not in maxima
            if is_maximum and all(grade in ("", "-") or as_number(grade) is not None for grade in grades):
                return column
        raise GradingError(
            f"{self.sheet.path.name} has no grade beside a maximum grade. Name it with --column."
        )

    def _canvas_column(self, names: list[str]) -> int:
        titles = {
            i: _words(m[1]) for i, title in enumerate(self.titles) if (m := _CANVAS_COLUMN.fullmatch(title))
        }
        fitting = [
            i for i, title in titles.items() if any(f" {_words(name)} " in f" {title} " for name in names)
        ]
        if len(found := fitting or list(titles)) != 1:
            choices = "; ".join(self.titles[index] for index in found) or "it has no assignment"
            raise GradingError(
                f"Say which column of {self.sheet.path.name} to fill in with --column: {choices}."
            )
        return found[0]


def read_platform_sheet(
    path: Path, separator: str | None = None, encoding: str | None = None
) -> PlatformSheet:
    sheet = read_sheet(path, separator=separator, encoding=encoding)
    rows = sheet.rows
    header = next((index for index, row in enumerate(rows) if sum(map(bool, row)) > 1), len(rows))
    titles = [title.strip().casefold() for title in rows[header]] if header < len(rows) else []
    body = {index: row for index, row in enumerate(rows) if index > header and len(row) > 1}
    people = {}
    if titles[:1] == ["student_id"]:
        platform = "folder"
        people = {index: Person(platform, _tidy(row[0])) for index, row in body.items() if row[0].strip()}
    elif "id" in titles[1:3]:
        platform, column = "canvas", titles.index("id", 1)
        for index, row in body.items():
            if (number := "".join(row[column : column + 1]).strip()).isdecimal():
                people[index] = Person(platform, number, _tidy(", ".join(row[:column])))
    else:
        platform = "moodle"
        for index, row in body.items():
            if match := _PARTICIPANT.fullmatch(row[0].strip()):
                # Under blind marking the second column is the status, the same for many.
                people[index] = Person(
                    platform, match[1], _tidy(row[1]) if titles[1] not in _STATUS else "Participant"
                )
    if not people:
        raise GradingError(
            f"{path.name} is neither Moodle's grading worksheet nor Canvas's gradebook, or lists nobody."
        )
    return PlatformSheet(sheet, platform, header, people)


def class_list(found: PlatformSheet) -> dict[Person, datetime | None]:
    """Everyone in a sheet, with the time at which they handed in if it gives one."""
    if found.platform == "canvas":
        return dict.fromkeys(found.people.values())
    # Moodle's two dates are "Last modified (submission)" and "Last modified (grade)", in that order.
    dated = (
        [1] * 2 if found.platform == "folder" else [i for i, title in enumerate(found.titles) if "(" in title]
    )
    times: dict[Person, datetime | None] = {}
    for row, person in found.people.items():
        text = found.cell(row, dated[0]) if len(dated) > 1 else ""
        try:
            times[person] = None if text in ("", "-") else as_time(text)
        except ValueError:
            raise GradingError(
                f"{found.sheet.path.name}, line {found.sheet.lines[row]}: "
                f"the date {text[:60]!r} cannot be read. "
                "Write it as 2027-01-15 17:00."
            ) from None
    return times


def as_time(text: str) -> datetime:
    """ISO 8601, or Moodle's "Friday, 15 January 2027, 5:00 PM". With no zone it is this computer's."""
    try:
        return datetime.fromisoformat(text).astimezone(UTC)
    except ValueError:
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    day_first = r"(?P<day>\d{1,2})\.? (?:de )?(?P<month>[a-z]+)\.?,? (?:de )?"
    month_first = r"(?P<month>[a-z]+) (?P<day>\d{1,2}),? "
    rest = r"(?P<year>\d{4})\D+(?P<hour>\d{1,2})[:h.](?P<minute>\d\d)(?::\d\d)? ?(?P<half>[ap]\.? ?m)?"
    match = re.search(day_first + rest, plain) or re.search(month_first + rest, plain)
    months = [number for number, start in enumerate(_MONTHS, 1) if match and re.match(start, match["month"])]
    if not match or not months:
        raise ValueError(text)
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + 12 * match["half"].startswith("p")
    return datetime(int(match["year"]), months[0], int(match["day"]), hour, int(match["minute"])).astimezone(
        UTC
    )


def as_number(text: str) -> float | None:
    plain = re.sub(r"\s", "", text)
    if re.fullmatch(r"\d{1,3}([.,]\d{3})+[.,]\d{1,2}", plain):
        plain = re.sub(r"[.,](?=\d{3})", "", plain)
    return float(plain.replace(",", ".")) if re.fullmatch(r"-?\d+([.,]\d+)?", plain) else None


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split()))


def _words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", title.casefold()))
