"""Loads the libraries once, then forks a fresh, confined process for each notebook.

It never sees a secret or a submission, so a fork inherits neither.
"""

import json
import os
import shutil
import signal
import socket
import sys
from pathlib import Path
from typing import Any, NoReturn

from . import guards
from .channel import Channel
from .limits import Limits
from .shell import NotebookShell, serve, warm_shell


def main() -> None:
    settings = json.loads(sys.argv[1])
    control = socket.socket(fileno=settings["control"])
    shell = warm_shell()
    if settings["confinement"] != "none":
        # Finding its library starts a process, which is slow to repeat and soon forbidden.
        import pyseccomp  # noqa: F401
    child = None
    try:
        control.sendall(b"ready")
        while True:
            request, descriptors, _, _ = socket.recv_fds(control, 1, 1)
            if child is not None:
                _end(child)
                child = None
            if not request:
                return
            if descriptors:
                child = os.fork()
                if child == 0:
                    control.close()
                    _become_guest(descriptors[0], shell, settings)
                os.close(descriptors[0])
            control.sendall((child or 0).to_bytes(4))
    finally:
        # Reached also when the grader is killed, since that closes the socket.
        if child is not None:
            _end(child)
        shutil.rmtree(settings["scratch"], ignore_errors=True)
        os._exit(0)


def _end(child: int) -> None:
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)


def _become_guest(descriptor: int, shell: NotebookShell, settings: dict[str, Any]) -> NoReturn:
    try:
        channel = Channel(socket.socket(fileno=descriptor))
        try:
            _confine(settings, channel.wait()["loaded"])
        except Exception as error:
            channel.send({"refused": str(error).splitlines()[0]})
        else:
            channel.send({"confined": True})
            serve(shell, channel)
    finally:
        os._exit(0)


def _confine(settings: dict[str, Any], loaded: int) -> None:
    scratch = Path(settings["scratch"])
    os.chdir(scratch)
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nothing, stream)
    guards.limit_resources(Limits(**settings["limits"]), loaded)
    if settings["confinement"] == "landlock":
        guards.restrict_files(settings["readable"], scratch)
    if settings["confinement"] != "none":
        guards.drop_privileges()
        guards.restrict_system_calls()


if __name__ == "__main__":
    main()
