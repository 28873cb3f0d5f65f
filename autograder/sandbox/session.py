"""Drives one notebook in the sandbox and watches it from outside. Nothing that comes back is trusted.

When a cell has to be killed, the notebook starts again in a new process and is replayed without the statement
at fault, so that only what depends on that statement is lost.
"""

import base64
import binascii
import contextlib
import os
import pickle
import signal
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from geostat_edu.practice import Handout

from .channel import Channel, ChannelError, Message
from .host import Sandbox
from .limits import CELL_OUTPUTS, CELL_TEXT, FILES, NOTEBOOK_PICTURES, THREADS

_WATCH_EVERY = 0.02
_GRACE = 1.5  # Seconds for an interrupted cell to stop by itself.
_MOST_RESTARTS = 40


class StoppedError(Exception):
    """A request was not finished. The message completes the sentence "The cell ..."."""


@dataclass
class CellRun:
    outputs: list[tuple[str, str]] = field(default_factory=list)
    """Pairs of kind (stdout, stderr, text or png) and content."""
    cut: bool = False
    error: str = ""
    """The name of the exception, if one was raised."""
    problem: str = ""
    """What went wrong, completing "The cell ..."."""
    stopped: bool = False
    """Whether it was one of the limits."""
    value: str | None = None


class Session:
    def __init__(
        self, sandbox: Sandbox, files: Mapping[str, bytes], handout: Handout, questions: str = ""
    ) -> None:
        """`questions` names the one of `files` that holds an instructor's own questions."""
        self._sandbox, self._limits, self._files = sandbox, sandbox.limits, files
        self._opening = {
            "handout": base64.b64encode(pickle.dumps(handout)).decode("ascii"),
            "questions": questions,
        }
        self._channel: Channel | None = None
        self._history: list[Message] = []
        self._statement: int | None = None
        self.interrupted = False
        """Whether the last request reached the time limit."""
        self._starts = 0
        self._spent = 0.0
        self._picture_bytes = 0
        self._too_long = f"was stopped at the time limit of {self._limits.seconds:g} seconds"

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self._abandon()

    def run(self, source: str) -> CellRun:
        request: Message = {"source": source, "skipped": []}
        try:
            self._ensure_started()
        except StoppedError as stop:
            return CellRun(problem=str(stop), stopped=True)
        try:
            run = self._read(self._exchange(request), request)
        except StoppedError as stop:
            run = CellRun(problem=str(stop), stopped=True)
            self._skip_culprit(request)
        self._history.append(request)
        return run

    def ask(self, question: str) -> Any:
        """What the notebook gives for a question's inputs. Raises StoppedError at a limit."""
        self._ensure_started()
        # An answer that builds on another is tried a second time, with the engine's in that one's place.
        return self._exchange({"question": question}, tries=2).get("answer")

    def _ensure_started(self) -> None:
        while self._channel is None or self._spent > self._limits.notebook_seconds:
            if self._starts > _MOST_RESTARTS or self._spent > self._limits.notebook_seconds:
                raise StoppedError("was not run, because the notebook had used up all its time")
            self._starts += 1
            self._channel, self._process = self._sandbox.start(self._files)
            self._channel.send(self._opening)
            for request in self._history:
                try:
                    self._exchange(request)
                except StoppedError:
                    self._skip_culprit(request)
                    break

    def _skip_culprit(self, request: Message) -> None:
        if self._statement is None or self._statement in request["skipped"]:
            request["source"] = ""
        else:
            request["skipped"].append(self._statement)

    def _abandon(self) -> None:
        if self._channel is not None:
            self._channel.connection.close()
            self._channel = None
            self._sandbox.stop()

    def _exchange(self, request: Message, tries: int = 1) -> Message:
        assert self._channel is not None
        self._statement, self.interrupted = None, False
        began = time.monotonic()
        try:
            return self._await_reply(self._channel, request, tries)
        except (StoppedError, ChannelError, psutil.Error) as error:
            self._abandon()
            if isinstance(error, StoppedError):
                raise
            if self.interrupted:
                raise StoppedError(self._too_long) from None
            too_much = str(error) == "too long"
            raise StoppedError(
                "gave back too much data" if too_much else "made Python crash or exit"
            ) from None
        finally:
            self._spent += time.monotonic() - began

    def _await_reply(self, channel: Channel, request: Message, tries: int) -> Message:
        limits = self._limits
        began = watched = time.monotonic()
        processor_before = self._processor_seconds()
        channel.send(request)
        while True:
            message = channel.receive(_WATCH_EVERY) or {}
            if isinstance(message.get("statement"), int):
                self._statement = message["statement"]
            if isinstance(message.get("reply"), dict):
                self._check_usage()
                return message["reply"]
            if (now := time.monotonic()) - watched < _WATCH_EVERY:
                continue
            watched = now
            self._check_usage()
            over = max(
                self._processor_seconds() - processor_before - limits.seconds,
                now - began - limits.clock_seconds,
            )
            if over > _GRACE and not tries:
                raise StoppedError(self._too_long)
            if over > 0 and tries:
                tries, self.interrupted = tries - 1, True
                self._process.send_signal(signal.SIGINT)
                if tries:
                    began, processor_before = now, self._processor_seconds()

    def _processor_seconds(self) -> float:
        times = self._process.cpu_times()
        return float(times.user + times.system)

    def _check_usage(self) -> None:
        if self._process.num_threads() > THREADS:
            raise StoppedError(f"started more than {THREADS} threads")
        most = self._limits.disk_mb * 2**20
        # What it has written counts too, or a file that is open but deleted would be free.
        written = self._process.io_counters().write_chars if hasattr(self._process, "io_counters") else 0
        if written >= most or not _fits(self._sandbox.scratch, most + sum(map(len, self._files.values()))):
            raise StoppedError(f"wrote more than {self._limits.disk_mb} MB, or {FILES} files, to disk")

    def _read(self, reply: Message, request: Message) -> CellRun:
        run = CellRun(cut=reply.get("cut") is True)
        if isinstance(reply.get("value"), str):
            run.value = reply["value"][:100]
        outputs = reply.get("outputs")
        for output in outputs[:CELL_OUTPUTS] if isinstance(outputs, list) else []:
            if isinstance(output, dict) and isinstance(output.get("data"), str):
                self._keep(run, output.get("kind"), output["data"])
        if not isinstance(error := reply.get("error"), dict):
            return run
        run.error = printable(error.get("name"), 80)
        if run.error in ("OutOfTime", "MemoryError"):
            run.stopped, run.problem = True, self._too_long
            if isinstance(error.get("statement"), int):
                self._statement = error["statement"]
            self._skip_culprit(request)
            if run.error == "MemoryError":
                run.problem = f"needed more than the {self._limits.memory_mb} MB of memory allowed"
                self._abandon()  # What it filled may still be held.
        else:
            line = f" at line {error['line']}" if isinstance(error.get("line"), int) else ""
            message = printable(error.get("message"), 1000)
            run.problem = f"raised {run.error}{line}" + (f": {message}" if message else "")
        return run

    def _keep(self, run: CellRun, kind: object, data: str) -> None:
        if kind in ("stdout", "stderr", "text"):
            room = CELL_TEXT - sum(len(text) for name, text in run.outputs if name != "png")
            run.outputs.append((str(kind), printable(data, room)))
        elif kind == "png" and self._picture_bytes + len(data) > NOTEBOOK_PICTURES:
            run.cut = True
        elif kind == "png":
            with contextlib.suppress(binascii.Error, ValueError):
                picture = base64.b64decode(data)
                if picture.startswith(b"\x89PNG"):
                    self._picture_bytes += len(data)
                    run.outputs.append(("png", base64.b64encode(picture).decode("ascii")))


def printable(text: object, most: int) -> str:
    """Text of bounded length that can be written as UTF-8, which half a surrogate pair cannot."""
    return str(text)[:most].encode("utf-8", "replace").decode("utf-8")


def _fits(folder: Path, most_bytes: int) -> bool:
    folders, size, count = [str(folder)], 0, 0
    while folders:
        try:
            for entry in list(os.scandir(folders.pop())):
                count += 1
                if entry.is_dir(follow_symlinks=False):
                    folders.append(entry.path)
                else:
                    size += entry.stat(follow_symlinks=False).st_size
        except (FileNotFoundError, NotADirectoryError):
            continue  # Removed while we looked.
        except OSError:
            return False  # What cannot be measured could hold anything.
        if size >= most_bytes or count > FILES:
            return False
    return True
