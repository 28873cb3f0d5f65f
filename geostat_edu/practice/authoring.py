"""For authors: a source notebook from plain text and back, and its release.

python -m geostat_edu.practice.authoring write DRAFT.md     DRAFT is the assignment's name
python -m geostat_edu.practice.authoring text NAME
python -m geostat_edu.practice.authoring release [NAME ...]
"""

import argparse
import hashlib
import json
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path

from .._course import exercises_dir, solutions_dir
from ._catalogue import get_assignment, get_question
from .notebooks import CODE_STUB, Cell, Notebook, answer_id, check_source, new_cell, source_of, to_json

_FENCE = re.compile(r"^```((?:python|answer|written)\b[^\n]*)\n(.*?)\n```$", re.MULTILINE | re.DOTALL)
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def _blocks(text: str) -> Iterator[tuple[list[str], str]]:
    pieces = _FENCE.split(text)
    for index in range(0, len(pieces), 3):
        for prose in re.split(r"^\+\+\+$", pieces[index], flags=re.MULTILINE):
            if prose.strip():
                yield ["markdown"], prose.strip()
        if index + 1 < len(pieces):
            yield pieces[index + 1].split(), pieces[index + 2]


def from_text(text: str) -> Notebook:
    """The source notebook of a draft. docs/writing-activities.md gives the format."""
    cells: list[Cell] = []
    # Other cells are numbered from the last graded one, so an edit renames only its neighbours.
    anchor, count = "start", 0
    for header, body in _blocks(text):
        count += 1
        match header:
            case ["markdown"]:
                cells.append(new_cell("markdown", f"after-{anchor}-{count}", body))
            case ["python"]:
                cells.append(new_cell("code", f"after-{anchor}-{count}", body))
            case ["python", "locked"]:
                cells.append(new_cell("code", f"after-{anchor}-{count}", body, locked=True))
            case ["answer", question_id]:
                question = get_question(question_id)
                if "### BEGIN SOLUTION" not in body:
                    raise ValueError(f"The answer to {question_id} has no ### BEGIN SOLUTION.")
                anchor, count = question.grade_id, 0
                cells.append(new_cell("code", answer_id(question), body, solution=True))
                test = check_source(question)
                cells.append(new_cell("code", anchor, test, grade=True, locked=True, points=question.marks))
            case ["written", name, marks]:
                anchor, count = f"written-{name}", 0
                points = json.loads(marks)
                cells.append(new_cell("markdown", anchor, body, grade=True, solution=True, points=points))
            case _:
                raise ValueError(f"```{' '.join(header)} is not a kind of cell.")
    return {"cells": cells, "metadata": _METADATA, "nbformat": 4, "nbformat_minor": 5}


def to_text(notebook: Notebook, assignment: str) -> str:
    """The draft from which `from_text` makes this source notebook."""
    answers = {answer_id(question): question.id for question in get_assignment(assignment).questions}
    blocks: list[str] = []
    after_prose = False
    for cell in notebook["cells"]:
        role, body = cell["metadata"].get("nbgrader", {}), source_of(cell)
        prose = cell["cell_type"] == "markdown" and not role.get("grade")
        if prose:
            blocks += ["+++", body] if after_prose else [body]
        elif cell["cell_type"] == "markdown":
            blocks.append(
                f"```written {role['grade_id'].removeprefix('written-')} {role['points']:g}\n{body}\n```"
            )
        elif role.get("solution"):
            blocks.append(f"```answer {answers[role['grade_id']]}\n{body}\n```")
        elif not role.get("grade"):
            blocks.append(f"```python{' locked' * bool(role.get('locked'))}\n{body}\n```")
        after_prose = prose
    return "\n\n".join(blocks) + "\n"


def _replace_regions(text: str, kind: str, stub: str | None) -> str:
    region = rf"^( *)[^\n]*BEGIN {kind}.*?END {kind}[^\n]*"
    if stub is None:
        text = re.sub(region + r"\n?", "", text + "\n", flags=re.MULTILINE | re.DOTALL).removesuffix("\n")
    else:
        text = re.sub(region, rf"\g<1>{stub}", text, flags=re.MULTILINE | re.DOTALL)
    if re.search(f"(BEGIN|END) {kind}", text):
        raise ValueError(f"BEGIN {kind} and END {kind} do not pair up in this cell:\n{text}")
    return text


def _release_cell(cell: Cell) -> None:
    role, text = cell["metadata"].get("nbgrader", {}), source_of(cell)
    solution, grade = bool(role.get("solution")), bool(role.get("grade"))
    locked = not solution and (grade or bool(role.get("locked")))
    stub = CODE_STUB if cell["cell_type"] == "code" else "YOUR ANSWER HERE"
    if "BEGIN SOLUTION" in text and not solution:
        raise ValueError(f"Cell {cell['id']} holds a solution, but is not an answer cell.")
    if solution:
        text = _replace_regions(text, "SOLUTION", stub) if "BEGIN SOLUTION" in text else stub
    cell["source"] = _replace_regions(_replace_regions(text, "HIDDEN TESTS", None), "MARK SCHEME", None)
    if cell["cell_type"] == "code":
        cell.update(outputs=[], execution_count=None)
    if solution or locked:
        cell["metadata"] |= {"deletable": False} | ({"editable": False} if locked else {})
        fields = [cell["source"], cell["cell_type"], grade, solution, locked, role["grade_id"]]
        fields += [float(role["points"])] if grade else []
        checksum = hashlib.md5("".join(map(str, fields)).encode(), usedforsecurity=False).hexdigest()
        role.update(checksum=checksum, cell_type=cell["cell_type"])


def release(source: str) -> str:
    """The released notebook's file from the source's.

    A test holds this to the output of nbgrader's own preprocessors, which take seconds just to import.
    """
    notebook = json.loads(source)
    for cell in notebook["cells"]:
        _release_cell(cell)
    return to_json(notebook)


def _save(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
    print(f"wrote {path}")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m geostat_edu.practice.authoring")
    commands = parser.add_subparsers(dest="command", required=True)
    write = commands.add_parser("write", help="make solutions/NAME/NAME.ipynb from NAME.md, and release it")
    write.add_argument("draft", type=Path)
    commands.add_parser("text", help="print a source notebook as a draft").add_argument("name")
    commands.add_parser("release", help="make exercises/ from solutions/").add_argument("names", nargs="*")
    options = parser.parse_args(arguments)
    solutions = solutions_dir()
    if solutions is None:
        parser.error("there is no solutions/ folder: run this in a clone of the repository")

    def source_path(name: str) -> Path:
        return solutions / name / f"{name}.ipynb"

    try:
        if options.command == "text":
            name = get_assignment(options.name).name
            print(to_text(json.loads(source_path(name).read_text(encoding="utf-8")), name), end="")
            return
        if options.command == "write":
            names = [get_assignment(options.draft.stem).name]
            _save(source_path(names[0]), to_json(from_text(options.draft.read_text(encoding="utf-8"))))
            if find_spec("ruff"):
                subprocess.run(
                    [sys.executable, "-m", "ruff", "format", "-q", source_path(names[0])], check=False
                )
        else:
            present = sorted(path.stem for path in solutions.glob("*/*.ipynb"))
            names = [get_assignment(name).name for name in options.names or present]
        for name in names:
            _save(
                exercises_dir() / name / f"{name}.ipynb",
                release(source_path(name).read_text(encoding="utf-8")),
            )
    except (LookupError, OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
