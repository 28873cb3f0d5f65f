"""Harmless versions of what an honest notebook may do and the sandbox cannot allow."""

import builtins
import concurrent.futures
import getpass
import multiprocessing
import multiprocessing.dummy
import os
import subprocess
from typing import Any


class NobodyToAskError(EOFError):
    pass


def install() -> None:
    builtins.input = getpass.getpass = _no_input
    os.environ["PYTHONBREAKPOINT"] = "0"
    # The same results, from threads.
    vars(multiprocessing)["Pool"] = _pool
    vars(concurrent.futures)["ProcessPoolExecutor"] = _executor
    for name in ("run", "call"):  # check_call and check_output go through these.
        setattr(subprocess, name, _without_pip(name))


def _no_input(*_: Any, **__: Any) -> str:
    raise NobodyToAskError("input() waits for someone to type, and nobody is there while grading")


def _pool(processes: int | None = None, initializer: Any = None, initargs: Any = (), **_: Any) -> Any:
    return multiprocessing.dummy.Pool(1, initializer, initargs)


def _executor(*_: Any, initializer: Any = None, initargs: Any = (), **__: Any) -> Any:
    return concurrent.futures.ThreadPoolExecutor(1, initializer=initializer, initargs=initargs)


def _without_pip(name: str) -> Any:
    original = getattr(subprocess, name)

    def start(args: Any, *more: Any, **named: Any) -> Any:
        if "pip" not in str(args) or "install" not in str(args):
            return original(args, *more, **named)
        print("(Not run while grading: pip install)")
        return subprocess.CompletedProcess(args, 0, b"", b"") if name == "run" else 0

    return start
