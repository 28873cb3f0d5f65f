"""The cells of an activity's notebook, as plain dictionaries. Nothing here needs nbgrader or Jupyter."""

import copy
import json
import re
from collections.abc import Mapping
from typing import Any

from ._catalogue import get_assignment
from ._questions import Question

Cell = dict[str, Any]
Notebook = dict[str, Any]

CODE_STUB = "pass  # YOUR CODE HERE"
"""For nbgrader's `ClearSolutions.code_stub`. Its default raises, which would stop Run All."""


def source_of(cell: Mapping[str, Any]) -> str:
    return "".join(cell["source"])


def answer_id(question: Question) -> str:
    """The id of the cell in which the student answers. The marks are on the cell `question.grade_id`."""
    return f"{question.grade_id}-answer"


def check_source(question: Question) -> str:
    """A question's test cell, with its hidden test."""
    return "\n".join(
        [
            f'check("{question.id}", {question.name})',
            "### BEGIN HIDDEN TESTS",
            "from geostat_edu import practice as _practice  # noqa: E402",
            "",
            f'_practice.grade("{question.id}")',
            "### END HIDDEN TESTS",
        ]
    )


def new_cell(kind: str, cell_id: str, source: str, **nbgrader: Any) -> Cell:
    """A cell whose id is also its nbgrader id, if it has a role such as `solution=True`."""
    cell: Cell = {"cell_type": kind, "id": cell_id, "metadata": {}, "source": source}
    if nbgrader:
        roles = {"grade": False, "locked": False, "solution": False, "task": False} | nbgrader
        cell["metadata"]["nbgrader"] = roles | {"grade_id": cell_id, "schema_version": 3}
    return cell | ({"execution_count": None, "outputs": []} if kind == "code" else {})


def source_from_release(release: Mapping[str, Any], assignment: str) -> Notebook:
    """An nbgrader source notebook where there is no `solutions/`: hidden tests, and empty solutions."""
    questions = {question.grade_id: question for question in get_assignment(assignment).questions}
    notebook = copy.deepcopy(dict(release))
    for cell in notebook["cells"]:
        role = cell["metadata"].get("nbgrader", {})
        for computed in ("checksum", "cell_type"):
            role.pop(computed, None)
        if role.get("grade_id") in questions:
            cell["source"] = check_source(questions[role["grade_id"]])
        elif role.get("solution") and cell["cell_type"] == "code":
            # Without these markers nbgrader would clear the whole cell, signature and all.
            region = rf"\1### BEGIN SOLUTION\n\1{CODE_STUB}\n\1### END SOLUTION"
            cell["source"] = re.sub(rf"^( *){CODE_STUB}$", region, source_of(cell), flags=re.MULTILINE)
    return notebook


def to_json(notebook: Mapping[str, Any]) -> str:
    """The notebook's file, laid out as Jupyter saves it."""
    cells = [dict(cell, source=source_of(cell).splitlines(keepends=True)) for cell in notebook["cells"]]
    return json.dumps(dict(notebook, cells=cells), indent=1, sort_keys=True, ensure_ascii=False) + "\n"
