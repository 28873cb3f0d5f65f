"""Around a call to a student's code: a time limit, repeatable chance, quiet, and a watch on the engine."""

import contextlib
import io
import os
import random
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from types import FrameType
from typing import Any

import numpy as np

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class OutOfTime(BaseException):
    """Not an Exception, so that a student's `except Exception` lets it through."""


@contextlib.contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise OutOfTime after `seconds`, where the system has timers. An outer timer is set going again."""
    if (
        seconds is None
        or not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return

    def ring(number: int, frame: FrameType | None) -> None:
        raise OutOfTime

    started = time.monotonic()
    handler = signal.signal(signal.SIGALRM, ring)
    outer, interval = signal.setitimer(signal.ITIMER_REAL, seconds, 0.5)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if outer:
            signal.setitimer(signal.ITIMER_REAL, max(outer - (time.monotonic() - started), 0.001), interval)


def seed_everything(entropy: int) -> None:
    """Fix the global generators, and the entropy that an unseeded `default_rng()` draws."""
    random.seed(entropy)
    np.random.seed(entropy)  # noqa: NPY002
    vars(np.random.bit_generator)["randbits"] = random.Random(entropy).getrandbits


@contextlib.contextmanager
def repeatable(entropy: int) -> Iterator[None]:
    python, numpy = random.getstate(), np.random.get_state()  # noqa: NPY002
    source = vars(np.random.bit_generator).get("randbits")
    seed_everything(entropy)
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)  # noqa: NPY002
        vars(np.random.bit_generator)["randbits"] = source


class _FirstLines(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, 600 - self.tell())])
        return len(text)


@contextlib.contextmanager
def quiet() -> Iterator[io.StringIO]:
    """Keep the start of what is printed, and drop warnings: on stderr they would cost nbgrader's marks."""
    printed = _FirstLines()
    with (
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(_FirstLines()),
        warnings.catch_warnings(action="ignore"),
    ):
        yield printed


class EngineWatch:
    """Notes the first call into `geostat_edu` that a write-it-yourself question does not allow.

    It follows calls as they happen, so an alias or a helper function hides nothing. It keeps an honest
    student from a misunderstanding, and is no defence against one who copies the engine's source.
    """

    def __init__(self, allow: Sequence[str], given: Iterable[Any]) -> None:
        self.called: str | None = None
        self._allow = set(allow)
        # A given `functools.partial` or bound method runs the code of what it wraps.
        objects = [getattr(item, "__self__", getattr(item, "func", item)) for item in given]
        self._given = {id(getattr(item, "__code__", item)) for item in objects}

    def call(self, function: Any, arguments: Sequence[Any]) -> Any:
        previous = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            return function(*arguments)
        finally:
            sys.settrace(previous)

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> None:
        code = frame.f_code
        if self.called or not code.co_filename.startswith(_PACKAGE) or code.co_filename == __file__:
            return
        caller = frame.f_back
        while caller is not None and caller.f_code is not EngineWatch.call.__code__:
            if caller.f_code.co_filename.startswith(_PACKAGE):
                return  # The engine's own business: only the way in is judged.
            caller = caller.f_back
        if id(code) in self._given or code.co_name == "<module>":
            return
        owner = frame.f_locals.get("self")
        names = {*frame.f_globals["__name__"].split(".")[1:], *code.co_qualname.split(".")}
        if owner is not None:
            names.add(type(owner).__name__)
        if id(owner) not in self._given and not names & self._allow:
            self.called = code.co_qualname if owner is None else type(owner).__name__
