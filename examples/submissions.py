"""Notebooks as students might hand them in, for the sample class, the grader's tests and its benchmark."""

import copy
import json
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geostat_edu.practice import get_question
from geostat_edu.practice.notebooks import Cell, Notebook, answer_id, new_cell, source_of

REPOSITORY = Path(__file__).resolve().parents[1]


def released(name: str) -> Notebook:
    notebook: Notebook = json.loads((REPOSITORY / "exercises" / name / f"{name}.ipynb").read_bytes())
    return notebook


def solved(name: str, written: str | None = None) -> Notebook:
    """The release with the worked code in it, and `written` for each written answer."""
    notebook = released(name)
    source = json.loads((REPOSITORY / "solutions" / name / f"{name}.ipynb").read_bytes())
    worked = {cell["id"]: source_of(cell) for cell in source["cells"]}
    for cell in notebook["cells"]:
        if not cell["metadata"].get("nbgrader", {}).get("solution"):
            continue
        if cell["cell_type"] == "code":
            cell["source"] = re.sub(r" *### (BEGIN|END) SOLUTION\n?", "", worked[cell["id"]]).rstrip()
        elif written:
            cell["source"] = written
    return notebook


def answer_cell(notebook: Notebook, question: str) -> Cell:
    return next(cell for cell in notebook["cells"] if cell.get("id") == answer_id(get_question(question)))


def answering(notebook: Notebook, answers: Mapping[str, str]) -> Notebook:
    """A copy with these answers, by question id, in place of its own."""
    notebook = copy.deepcopy(notebook)
    for question, source in answers.items():
        answer_cell(notebook, question)["source"] = source
    return notebook


def with_cell(notebook: Notebook, source: str, *, before: str | None = None) -> Notebook:
    """A copy with a new code cell above a question's answer, or at the end."""
    notebook = copy.deepcopy(notebook)
    cells = notebook["cells"]
    place = cells.index(answer_cell(notebook, before)) if before else len(cells)
    cells.insert(place, new_cell("code", f"new-{len(cells)}", source))
    return notebook


def duplicating(notebook: Notebook, question: str) -> Notebook:
    notebook = copy.deepcopy(notebook)
    cell = answer_cell(notebook, question)
    notebook["cells"].insert(notebook["cells"].index(cell), dict(cell, id="a-copy"))
    return notebook


def stripped(notebook: Notebook) -> Notebook:
    """As saved by an editor that keeps neither the cells' metadata nor their ids."""
    cells = [{key: value for key, value in cell.items() if key != "id"} for cell in notebook["cells"]]
    return dict(notebook, cells=[cell | {"metadata": {}} for cell in cells], nbformat_minor=4)


def as_bytes(notebook: Any) -> bytes:
    return notebook if isinstance(notebook, bytes) else json.dumps(notebook, indent=1).encode()


def write_zip(path: Path, files: Mapping[str, Any]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return path
