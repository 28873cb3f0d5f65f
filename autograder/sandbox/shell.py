"""An IPython shell that stands in for a Jupyter kernel, inside the sandbox."""

import ast
import contextlib
import functools
import gc
import importlib
import io
import os
import pickle
import signal
import sys
import traceback
from base64 import b64decode, b64encode
from collections.abc import Callable
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from geostat_edu import practice

from . import substitutes
from .channel import Channel, Message
from .limits import CELL_OUTPUTS, CELL_TEXT

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)
_PRELOADED = """scipy.linalg scipy.spatial scipy.special scipy.optimize scipy.stats scipy.ndimage
    scipy.integrate scipy.interpolate scipy.fft geostat_edu.data geostat_edu.plots geostat_edu.explore"""


_unparse = functools.cache(ast.unparse)


class OutOfTime(BaseException):
    """Not an Exception, so that a student's `except Exception` lets it through."""

    __module__ = "builtins"  # Keeps this module's name out of the message.


class _Outputs:
    """What a cell showed, as text and pictures. Anything past the limits is dropped as it arrives."""

    def __init__(self) -> None:
        self.items: list[dict[str, str]] = []
        self.characters = 0
        self.cut = False

    def text(self, kind: str, text: str) -> None:
        room = CELL_TEXT - self.characters
        self.cut |= len(text) > room
        if text := text[:room]:
            self.characters += len(text)
            if kind != "text" and self.items and self.items[-1]["kind"] == kind:
                self.items[-1]["data"] += text
            else:
                self._add(kind, text)

    def bundle(self, data: dict[str, Any]) -> None:
        if picture := data.get("image/png"):
            self._add("png", b64encode(picture).decode("ascii") if isinstance(picture, bytes) else picture)
        elif "text/plain" in data:
            self.text("text", str(data["text/plain"]))

    def _add(self, kind: str, data: str) -> None:
        if len(self.items) < CELL_OUTPUTS and len(data) < 2**20:
            self.items.append({"kind": kind, "data": data})
        else:
            self.cut = True


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, shell: "NotebookShell", name: str) -> None:
        self.shell, self.name = shell, name

    def write(self, text: str) -> int:
        self.shell.outputs.text(self.name, text)
        return len(text)


class _Publisher(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        NotebookShell.instance().outputs.bundle(data)

    def clear_output(self, wait: bool = False) -> None:
        NotebookShell.instance().outputs.items.clear()


class _Hook(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict[str, Any], md_dict: Any = None) -> None:
        shell = NotebookShell.instance()
        shell.outputs.bundle(format_dict)
        shell.value = str(format_dict.get("text/plain", ""))[:100]


class NotebookShell(InteractiveShell):
    outputs = _Outputs()
    value: str | None = None
    error: Message | None = None
    skipped: tuple[int, ...] = ()
    statements: tuple[ast.stmt, ...] = ()
    """Those of the cells so far, less any that reached a limit. A value can be computed again from them."""
    announce: Callable[[int], None] | None = None

    def run(self, source: str, skipped: list[int], announce: Callable[[int], None]) -> Message:
        self.outputs, self.value, self.error = _Outputs(), None, None
        self.skipped, self.announce = tuple(skipped), announce
        self.run_cell(source, store_history=True)
        return {
            "outputs": self.outputs.items,
            "cut": self.outputs.cut,
            "error": self.error,
            "value": self.value,
        }

    async def run_ast_nodes(
        self,
        nodelist: list[ast.stmt],
        cell_name: str,
        interactivity: str = "last_expr",
        *more: Any,
        **named: Any,
    ) -> bool:
        """Run statement by statement. After one fails, later definitions and imports still count."""
        announce, self.announce = self.announce, None
        if announce is None:  # A magic such as %%capture is running a cell within the cell.
            self.statements += tuple(nodelist)
            return bool(await super().run_ast_nodes(nodelist, cell_name, interactivity, *more, **named))
        failed = False
        for index, node in enumerate(nodelist):
            if index in self.skipped:
                failed = True
            elif not failed or isinstance(node, _DEFINITIONS):
                announce(index)
                shown = interactivity if node is nodelist[-1] else "none"
                failed |= bool(await super().run_ast_nodes([node], cell_name, shown, *more, **named))
                if self.error and self.error["name"] in ("MemoryError", "OutOfTime"):
                    self.error.setdefault("statement", index)
        culprits = (*self.skipped, (self.error or {}).get("statement"))
        self.statements += tuple(node for index, node in enumerate(nodelist) if index not in culprits)
        return failed

    def showtraceback(self, *_: Any, **__: Any) -> None:
        error = sys.exc_info()[1]
        if self.error is None and error is not None:
            lines = [
                line
                for frame, line in traceback.walk_tb(error.__traceback__)
                if frame.f_globals is self.user_ns
            ]
            self.error = {
                "name": "MemoryError" if isinstance(error, MemoryError) else type(error).__name__,
                "message": str(error)[:1000],
                "line": lines[0] if lines else None,
            }

    showsyntaxerror = showindentationerror = showtraceback

    def show_usage_error(self, exc: Exception) -> None:
        self.showtraceback()

    def _tee(self, channel: str) -> Any:
        # IPython would keep a copy of everything printed.
        return contextlib.nullcontext()

    def system(self, command: str) -> None:
        print(f"(Not run while grading: {command})")

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> list[str]:
        self.system(cmd)
        return []

    def run_line_magic(self, magic_name: str, line: str, _stack_depth: int = 1) -> Any:
        if magic_name in (
            "pip",
            "conda",
            "mamba",
            "micromamba",
            "uv",
            "load_ext",
            "reload_ext",
            "autoreload",
        ):
            return self.system(f"%{magic_name} {line}")
        if magic_name == "matplotlib" or (magic_name == "config" and "InlineBackend" in line):
            return None
        return super().run_line_magic(magic_name, line, _stack_depth + 1)

    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def ask_exit(self) -> None:
        pass


def _as_png(figure: Any) -> bytes | None:
    """Drawing is most of the cost of grading. A figure that lays itself out can do without a tight crop."""
    if not (figure.axes or figure.lines):
        return None
    picture = io.BytesIO()
    crop = None if figure.get_layout_engine() else "tight"
    figure.savefig(picture, format="png", dpi=min(figure.dpi, 100), bbox_inches=crop)
    return picture.getvalue()


def warm_shell() -> NotebookShell:
    """A shell with all the slow first-time work behind it: imports, fonts, the first figure."""
    config = Config({"HistoryManager": {"enabled": False}})
    shell = NotebookShell.instance(config=config, displayhook_class=_Hook, display_pub_class=_Publisher)
    shell.enable_matplotlib("inline")
    assert shell.display_formatter is not None
    shell.display_formatter.active_types = ["text/plain", "image/png"]
    for name in _PRELOADED.split():
        importlib.import_module(name)
    substitutes.install()

    import matplotlib.pyplot as plt

    shell.display_formatter.formatters["image/png"].for_type(plt.Figure, _as_png)
    figure, axes = plt.subplots(layout="constrained")
    axes.set_title(r"$\gamma(h)$")
    _as_png(figure)
    plt.close(figure)
    gc.freeze()  # Or each fork's first collection would copy every page.
    return shell


def serve(shell: NotebookShell, channel: Channel) -> None:
    """Carry out the grader's requests until it hangs up."""
    working = False

    def interrupt(*_: Any) -> None:
        if working:
            raise OutOfTime("it was still running at the time limit")

    opening = channel.wait()
    if opening["questions"]:
        practice.load_questions(opening["questions"])
    # A pickle only ever travels inwards.
    handout = pickle.loads(b64decode(opening["handout"]))
    practice.begin_grading(handout)
    sys.path.insert(0, os.getcwd())
    sys.stdout, sys.stderr = _Stream(shell, "stdout"), _Stream(shell, "stderr")
    while True:
        request = channel.wait()
        signal.signal(signal.SIGINT, interrupt)
        working = True
        if "source" in request:
            reply = shell.run(request["source"], request["skipped"], lambda i: channel.send({"statement": i}))
        else:
            cells = [_unparse(statement) for statement in shell.statements]
            reply = {
                "answer": practice.collect(request["question"], handout, shell.user_ns, cells, seconds=None)
            }
            sys.modules["matplotlib.pyplot"].close("all")
        working = False
        channel.send({"reply": reply})
