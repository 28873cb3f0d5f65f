"""Harmless versions of what an honest notebook may do and the sandbox cannot allow."""

import builtins
import concurrent.futures
import contextlib
import getpass
import multiprocessing
import multiprocessing.pool
import os
import subprocess
from types import SimpleNamespace
from typing import Any


class NobodyToAskError(EOFError):
    pass


def install() -> None:
    builtins.input = getpass.getpass = _no_input
    os.environ["PYTHONBREAKPOINT"] = "0"
    # The same results, without new processes.
    vars(multiprocessing)["Pool"] = vars(multiprocessing.pool)["ThreadPool"] = _Pool
    vars(concurrent.futures)["ProcessPoolExecutor"] = _executor
    for name in ("run", "call"):  # check_call and check_output go through these.
        setattr(subprocess, name, _without_pip(name))


def _no_input(*_: Any, **__: Any) -> str:
    raise NobodyToAskError("input() waits for someone to type, and nobody is there while grading")


class _Pool(contextlib.AbstractContextManager):
    """multiprocessing's, doing the work itself. Even its ThreadPool needs shared memory."""

    def __init__(self, processes: Any = None, initializer: Any = None, initargs: Any = (), **_: Any) -> None:
        if initializer:
            initializer(*initargs)

    def starmap(self, func: Any, iterable: Any, chunksize: Any = None) -> list[Any]:
        return [func(*arguments) for arguments in iterable]

    def map(self, func: Any, iterable: Any, chunksize: Any = None) -> list[Any]:
        return [func(item) for item in iterable]

    def imap(self, func: Any, iterable: Any, chunksize: Any = None) -> Any:
        return (func(item) for item in iterable)

    def apply_async(self, func: Any, args: Any = (), kwds: Any = None) -> Any:
        result = func(*args, **(kwds or {}))
        return SimpleNamespace(get=lambda timeout=None: result)

    def close(self, *_: Any) -> None:
        pass

    imap_unordered = imap
    join = terminate = __exit__ = close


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
