"""Runs one page in a process of its own, and records its text, figures and frames.

python -m geostat_edu._book.execute PAGE SOURCE FRAMES RESULT
"""

import ast
import contextlib
import gc
import hashlib
import io
import json
import sys
import time
import traceback
import warnings
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from PIL import Image

from .. import explore
from ..explore._explorer import Explorer
from ..explore._frames import Camera, drawn, shown_size, webp
from . import figure_review
from .pages import BookError, Cell, Page, read_page
from .stated import Statements

FRAMES_AN_EXPLORER = 40
FRAMES_A_PAGE = 90


class Run:
    """The state of a page as its cells are run in turn."""

    def __init__(self, page: Page, frames: Path) -> None:
        self.page, self.frames = page, frames
        self.names: dict[str, Any] = {"__name__": "__main__"}
        self.statements = Statements(page)
        # Checks see the page's names, but the page never sees theirs: its notebook has no checks.
        self.check_names: dict[str, Any] = {"stated": self.statements.stated}
        self.shared: dict[str, Any] = {}
        self.outputs: dict[int, list[dict[str, Any]]] = {}
        self.problems: list[str] = []
        self.explorers: list[tuple[Cell, Explorer, Camera, str]] = []
        self.printed = io.StringIO()
        self.cell = page.cells[0]

    def run(self, cell: Cell) -> None:
        self.cell = self.statements.cell = cell
        self.outputs[cell.line] = []
        names = self.names
        if cell.is_check:
            missing = object()
            self.check_names |= {k: v for k, v in names.items() if self.shared.get(k, missing) is not v}
            self.shared, names = dict(names), self.check_names
        # Padded so that a traceback gives the line in the page.
        tree = ast.parse("\n" * (cell.line - 1) + cell.text, str(self.page.path))
        shows_value = tree.body and not cell.alt and not cell.text.endswith(";")
        last = tree.body[-1] if shows_value else None
        if isinstance(last, ast.Expr):
            tree.body.pop()
        with contextlib.redirect_stdout(self.printed):
            exec(compile(tree, self.page.path, "exec"), names)
            if isinstance(last, ast.Expr):
                value = eval(compile(ast.Expression(last.value), self.page.path, "eval"), names)
                if value is not None:
                    print(repr(value))
        self.flush()
        pictures = [output for output in self.outputs[cell.line] if output["kind"] != "text"]
        if len(pictures) != bool(cell.alt):
            self.note(f"a cell with :alt: makes one figure, and others none; this makes {len(pictures)}")

    def flush(self, *_: Any, **__: Any) -> None:
        """What plt.show() and the end of a cell do in a notebook."""
        if text := self.printed.getvalue():
            self.outputs[self.cell.line].append({"kind": "text", "text": text})
            self.printed.seek(0)
            self.printed.truncate()
        for number in plt.get_fignums():
            figure = plt.figure(number)
            picture = Camera().photograph(figure)
            self.note(*figure_review.problems(figure))
            plt.close(figure)
            output = {"kind": "figure", "frames": [self.save(picture)], "size": shown_size(picture)}
            self.outputs[self.cell.line].append(output)

    def record(self, explorer: Explorer) -> None:
        total = explorer.count + sum(other.count for _, other, _, _ in self.explorers)
        if explorer.count > FRAMES_AN_EXPLORER or total > FRAMES_A_PAGE:
            raise BookError(
                f"This explorer has {explorer.count} frames and brings the page to {total}. The limits are "
                f"{FRAMES_AN_EXPLORER} and {FRAMES_A_PAGE}: give its sliders fewer values."
            )
        self.flush()
        camera, positions = Camera(), explorer.positions()
        frames, scales, seconds = {}, {}, []
        for position in sorted(positions, key=lambda position: position != explorer.start):
            began = time.process_time()
            with drawn(explorer, position) as figure:
                picture = camera.photograph(figure)
                frames[position] = self.save(picture)
                seconds.append(time.process_time() - began)
                scales[position] = figure_review.scales(figure)
                if position in (explorer.start, positions[0], positions[-1]):
                    self.note(*figure_review.problems(figure))
        if self.printed.getvalue():
            raise BookError("A drawing function must not print: put its numbers in the figure's title.")
        if "axes-move" not in self.cell.tags:
            self.note(*figure_review.movements(scales, explorer))
        self.note(*figure_review.idle_sliders(frames, explorer))
        self.explorers.append((self.cell, explorer, camera, frames[explorer.start]))
        self.outputs[self.cell.line].append(
            {
                "kind": "explorer",
                "frames": [frames[position] for position in positions],
                "size": shown_size(picture),
                "sliders": [
                    {"label": c.label, "texts": c.texts, "start": c.start} for c in explorer.controls
                ],
                "slowest": max(seconds[1:]),
            }
        )

    def redraw(self) -> None:
        """In a notebook, sliders move after the last cell has run: they must still draw the same then."""
        for cell, explorer, camera, first in self.explorers:
            self.cell = cell
            try:
                with drawn(explorer, explorer.start) as figure:
                    same = _file_name(webp(camera.photograph(figure))) == first
            except Exception:
                same = False
            if not same:
                self.note(
                    "this explorer draws something else once the whole page has run: "
                    "it uses chance with no seed of its own, or a name that a later cell changes"
                )

    def save(self, picture: Image.Image) -> str:
        data = webp(picture)
        name = _file_name(data)
        (self.frames / name).write_bytes(data)
        return name

    def note(self, *problems: str) -> None:
        for problem in problems:
            if (line := f"line {self.cell.line}: {problem}") not in self.problems:
                self.problems.append(line)


def _file_name(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12] + ".webp"


def execute(page: Page, frames: Path) -> dict[str, Any]:
    frames.mkdir(parents=True, exist_ok=True)
    run = Run(page, frames)
    plt.switch_backend("agg")
    plt.show = run.flush
    explore._recorder = run.record
    # Each discarded figure sets off a collection, which need not walk the imported modules again.
    gc.freeze()
    warnings.simplefilter("error")
    error = ""
    try:
        for cell in page.cells:
            if cell.is_code:
                run.run(cell)
        run.redraw()
    except Exception as caught:
        report = traceback.TracebackException.from_exception(caught)
        report.stack[:] = [
            frame for frame in report.stack if Path(frame.filename).parent != Path(__file__).parent
        ]
        error = run.printed.getvalue() + "".join(report.format())
    return {
        "outputs": {str(line): outputs for line, outputs in run.outputs.items()},
        "error": "\n".join([*run.statements.errors, error]).strip(),
        "problems": run.problems,
        "stated": run.statements.numbers,
        "seconds": time.process_time(),
    }


if __name__ == "__main__":
    page_path, source, frames_folder, result = map(Path, sys.argv[1:])
    result.write_text(json.dumps(execute(read_page(page_path, source), frames_folder)), encoding="utf-8")
