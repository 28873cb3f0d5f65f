"""The feedback pages and the class report. Each is one file, which loads nothing and runs nothing."""

import json
import re
import statistics
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from geostat_edu.practice import find_section

from .assignment import Assignment, last_heading
from .autograded import BASE64
from .course import Course, write_whole
from .results import Mark
from .standings import Standing, Status, describe_cell

_OUTCOMES = {
    "unanswered": "Not answered",
    "error": "Stopped with an error",
    "engine": "Called the engine instead of writing it",
    "wrong": "Wrong in a way that is not a known mistake",
    "partial": "Partly right",
}


def _with_code(text: str) -> Markup:
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


_templates = Environment(
    loader=PackageLoader("autograder"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {
    "code": _with_code,
    "number": lambda value: f"{round(value, 2):g}",
    "cell": describe_cell,
}


@dataclass
class _Row:
    title: str
    most: float
    score: float | None
    mark: Mark
    comments: list[str]
    overridden: bool

    @property
    def kind(self) -> str:
        if self.score is None:
            return "open"
        return "full" if self.score >= self.most else "part" if self.score > 0 else "none"


def write_pages(course: Course, assignment: Assignment, standings: list[Standing]) -> None:
    book = course.settings().get("book_url", "")
    titles = {grade_id: assignment.heading(grade_id) for grade_id in assignment.marks}

    def reread(label: str) -> dict[str, str]:
        section = find_section(label)
        return {"title": section.title, "url": section.url(book) if book and section.page else ""}

    shared = {
        "title": assignment.title,
        "most": sum(assignment.marks.values()),
        "reread": reread,
        "Status": Status,
    }
    scored = []
    for standing in standings:
        if standing.status is Status.MISSING:
            continue
        rows = [] if standing.score is None else _rows(assignment, titles, standing)
        scored += [(standing, rows)] * bool(rows)
        notebook = course.autograded(assignment.name, standing.student) / f"{assignment.notebook}.ipynb"
        page = _templates.get_template("feedback.html").render(
            standing=standing, rows=rows, figures=_figures(notebook) if rows else [], **shared
        )
        _write_if_changed(course.feedback(assignment.name, standing.student), page)
    scores = [standing.score or 0 for standing, _ in scored]
    report = _templates.get_template("report.html").render(
        standings=standings,
        attention=needing_attention(standings),
        link=lambda standing: quote(f"../feedback/{assignment.name}/{standing.student}.html"),
        scores=scores,
        median=statistics.median(scores) if scores else 0,
        spread=_spread(scores, sum(assignment.marks.values())),
        questions=[_question([(s, rows[i]) for s, rows in scored]) for i in range(len(titles)) if scored],
        **shared,
    )
    _write_if_changed(course.report(assignment.name), report)


def needing_attention(standings: list[Standing]) -> list[Standing]:
    """Not those who only await the marks for their written answers, which is usually everyone."""
    return [
        standing
        for standing in standings
        if standing.status in (Status.NOT_GRADED, Status.MISSING)
        or standing.lateness
        or standing.result.reached_limit
        or (standing.status is Status.AWAITING and standing.result.to_mark_again)
        or any("notebooks were handed in" in note for note in standing.repairs)
    ]


def _rows(assignment: Assignment, titles: dict[str, str], standing: Standing) -> list[_Row]:
    rows = []
    # nbgrader takes comments on answer cells, so each goes with the next cell that has marks.
    comments: list[str] = []
    for cell in assignment.cells:
        comments += filter(None, [standing.comments.get(cell.grade_id)])
        if cell.grade_id in titles:
            entry = standing.entries[cell.grade_id]
            mark = standing.result.marks.get(cell.grade_id)
            if mark is None or mark.score != entry.automatic:  # Graded by plain nbgrader, or by hand.
                mark = Mark(entry.automatic, "")
            title = titles[cell.grade_id] or mark.name or cell.grade_id.replace("-", " ").capitalize()
            overridden = entry.manual is not None and entry.automatic not in (None, entry.manual)
            rows.append(_Row(title, assignment.marks[cell.grade_id], entry.score, mark, comments, overridden))
            comments = []
    return rows


def _figures(notebook: Path) -> list[dict[str, str]]:
    """The pictures that the student's cells drew, each with the heading that it came under."""
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
    except (OSError, ValueError):
        return []
    figures, heading = [], ""
    for cell in cells:
        if cell["cell_type"] == "markdown":
            heading = last_heading("".join(cell["source"]))[:100] or heading
        role = cell["metadata"].get("nbgrader", {})
        for output in [] if role.get("grade") and not role.get("solution") else cell.get("outputs", []):
            if BASE64.fullmatch(picture := "".join(output.get("data", {}).get("image/png", ""))):
                figures.append({"caption": heading, "png": picture.replace("\n", "")})
    return figures


def _spread(scores: list[float], most: float) -> list[int]:
    """How many scores fall in each tenth of the marks."""
    tenths = [min(9, int(10 * score / most + 1e-9)) if most else 0 for score in scores]
    return [tenths.count(tenth) for tenth in range(10)]


def _question(answers: list[tuple[Standing, _Row]]) -> dict[str, Any]:
    faults: dict[str, list[Standing]] = defaultdict(list)
    sections = {}
    for standing, row in answers:
        if row.kind != "full" and (fault := row.mark.advice or _OUTCOMES.get(row.mark.status)):
            faults[fault].append(standing)
            sections[fault] = row.mark.section if row.mark.advice else ""
    rows = [row for _, row in answers]
    marked = [row.score for row in rows if row.score is not None]
    return {
        "title": rows[0].title,
        "most": rows[0].most,
        "mean": statistics.fmean(marked) if marked else None,
        "counts": {kind: sum(row.kind == kind for row in rows) for kind in ("full", "part", "none", "open")},
        "faults": [
            {"text": fault, "students": students, "section": sections[fault]}
            for fault, students in sorted(
                faults.items(), key=lambda item: (-len(item[1]), not sections[item[0]])
            )
        ],
    }


def _write_if_changed(path: Path, page: str) -> None:
    if not path.is_file() or path.read_bytes() != page.encode("utf-8", "replace"):
        write_whole(path, page)
