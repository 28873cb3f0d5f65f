"""Refreshes the table of activities in instructor.md:  python docs/activity_table.py"""

import json
import re
from pathlib import Path

from geostat_edu import _course
from geostat_edu.practice import get_assignment

PAGE = Path(__file__).with_name("instructor.md")
_HEADER = "| Activity | Title | Chapters | Automatic marks | Marks by hand | Minutes |"


def _row(name: str) -> str:
    assignment = get_assignment(name)
    chapters = {
        int(m[1]) for question in assignment.questions if (m := re.match(r"ch(\d\d)", question.section))
    }
    notebook = json.loads((_course.exercises_dir() / name / f"{name}.ipynb").read_bytes())
    total = sum(cell["metadata"].get("nbgrader", {}).get("points", 0) for cell in notebook["cells"])
    return (
        f"| `{name}` | {assignment.title} | {', '.join(map(str, sorted(chapters)))} "
        f"| {assignment.marks:g} | {total - assignment.marks:g} | {assignment.minutes} |"
    )


def refreshed(page: str) -> str:
    before, header, after = page.partition(_HEADER)
    if not header:
        raise ValueError(f"{PAGE.name} has lost the line: {_HEADER}")
    rows = [header, "|---|---|---|---:|---:|---:|", *map(_row, _course.exercise_names())]
    return before + "\n".join(rows) + after[after.index("\n\n") :]


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
