"""The graded copy of a notebook, for formgrader and nbgrader's feedback. Nothing in it can run a script."""

import json
import re
from collections.abc import Mapping
from typing import Any

from .assignment import Assignment, Role
from .notebooks import Cell
from .repair import Step
from .results import Result
from .sandbox.session import CellRun

_LONGEST_SOURCE = 200_000
BASE64 = re.compile(r"[A-Za-z0-9+/=\n]+")


def autograded_notebook(
    assignment: Assignment, steps: list[Step], runs: Mapping[int, CellRun], result: Result
) -> str:
    cells = []
    cell: dict[str, Any]
    if notes := [f"Not graded. {result.not_graded}"] if result.not_graded else result.repairs:
        cells.append(_text_cell(Cell("markdown", "\n\n".join(f"> {note}" for note in notes)), trusted=False))
    for index, step in enumerate(steps):
        if step.cell.kind == "code":
            cell = {
                "cell_type": "code",
                "source": step.cell.source[:_LONGEST_SOURCE],
                "execution_count": None,
            }
            cell["outputs"] = _outputs(runs.get(index, CellRun()))
        elif step.released or step.cell.essence:
            cell = _text_cell(
                step.cell, trusted=step.released is not None and step.cell.source == step.released.source
            )
        else:
            continue
        tracked: Any = step.released.nbgrader if step.released and step.role is not Role.FREE else None
        if tracked and step.role is Role.TEST and (mark := result.marks.get(tracked["grade_id"])):
            verdict = f"{mark.score:g} of {assignment.marks[tracked['grade_id']]:g}. {mark.message}\n"
            cell["outputs"] = _outputs(CellRun([("stdout", verdict)]))
        cells.append(cell | {"metadata": {"nbgrader": tracked} if tracked else {}})
    cells = [{"metadata": {}, "id": f"cell-{number}"} | cell for number, cell in enumerate(cells, 1)]
    return json.dumps(
        {"cells": cells, "metadata": assignment.metadata, "nbformat": 4, "nbformat_minor": 5}, indent=1
    )


def _text_cell(cell: Cell, *, trusted: bool) -> dict[str, Any]:
    pictures = {
        name: {kind: data}
        for name, bundle in cell.pictures.items()
        if isinstance(bundle, dict) and re.fullmatch(r"[\w. -]+", name)
        for kind, data in bundle.items()
        if kind in ("image/png", "image/jpeg") and isinstance(data, str) and BASE64.fullmatch(data)
    }
    source = cell.source if trusted else _without_markup(cell.source[:_LONGEST_SOURCE], pictures)
    return {"cell_type": "markdown", "source": source} | ({"attachments": pictures} if pictures else {})


def _without_markup(markdown: str, pictures: Mapping[str, Any]) -> str:
    """A space after the bracket stops a tag or a link from being one, and leaves $a<b$ meaning the same."""
    pasted = "".join(rf"(?!\(attachment:{re.escape(name)}\))" for name in pictures)
    markdown = re.sub(rf"\](?=[(:]){pasted}", "] ", re.sub(r"<(?=\S)", "< ", markdown))
    # Mermaid diagrams and MathJax's \href can carry links too.
    return re.sub(
        r"\\(?=href|require|style|class|cssId|unicode)|(?<=[`~]{3})\s*(?=mermaid)", " text ", markdown
    )


def _outputs(run: CellRun) -> list[dict[str, Any]]:
    outputs: list[dict[str, Any]] = []
    for kind, data in [*run.outputs, *[("stdout", "\n(The rest of the output was cut.)\n")] * run.cut]:
        if kind in ("stdout", "stderr"):
            outputs.append({"output_type": "stream", "name": kind, "text": data})
        else:
            bundle = {"image/png" if kind == "png" else "text/plain": data}
            outputs.append({"output_type": "display_data", "data": bundle, "metadata": {}})
    if run.problem:
        name = run.error or "Stopped"
        outputs.append(
            {"output_type": "error", "ename": name, "evalue": "", "traceback": [f"This cell {run.problem}"]}
        )
    return outputs
