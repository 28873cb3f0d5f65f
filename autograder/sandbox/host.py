"""Finds what this system can confine with, and keeps a fork server running under it."""

import importlib.util
import json
import os
import shutil
import site
import socket
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

import psutil

from ..errors import GradingError
from .channel import Channel, ChannelError
from .limits import Limits

_SYSTEM_PATHS = """/lib /lib64 /usr/lib /usr/lib64 /usr/local/lib /usr/share/fonts /usr/share/zoneinfo
    /etc/ld.so.cache /etc/localtime /sys/devices/system/cpu"""
_DEVICES = ("/dev/null", "/dev/urandom")


def available_confinements() -> list[str]:
    """Those of "landlock" and "bubblewrap" that work here, the faster first."""
    if sys.platform != "linux":
        return []
    try:
        import landlock
        import pyseccomp  # noqa: F401
    except (ImportError, RuntimeError):  # RuntimeError: the system has no libseccomp.
        return []
    found = []
    try:
        if landlock.landlock_abi_version() >= 1:
            found.append("landlock")
    except (OSError, landlock.LandlockError):
        pass
    if shutil.which("bwrap"):
        trial = [*_bubblewrap(), "--ro-bind", "/", "/", "true"]
        if subprocess.run(trial, capture_output=True, check=False).returncode == 0:
            found.append("bubblewrap")
    return found


def readable_paths(hidden: Sequence[Path]) -> list[str]:
    """Python, its packages and the system's libraries: never the folder around an editable install."""
    paths = [*_SYSTEM_PATHS.split(), *site.getsitepackages()]
    paths += [sysconfig.get_path(name) for name in ("stdlib", "platstdlib")]
    paths += [os.path.join(sys.base_prefix, name) for name in ("lib", "lib64")]
    paths += [path for path in sys.path if os.path.isabs(path) and any(Path(path).glob("*.dist-info"))]
    for package in ("geostat_edu", "autograder"):
        spec = importlib.util.find_spec(package)
        paths += (spec and spec.submodule_search_locations) or []
    secrets = [path.resolve() for path in hidden]
    return sorted(
        {str(part) for path in paths if os.path.exists(path) for part in _around(Path(path), secrets)}
    )


def _around(path: Path, hidden: Sequence[Path]) -> Iterator[Path]:
    """`path`, or if it holds something hidden, everything else in it."""
    real = path.resolve()
    if real in hidden:
        return
    if any(secret.is_relative_to(real) for secret in hidden):
        for child in path.iterdir():
            if not child.is_symlink():
                yield from _around(child, hidden)
    else:
        yield path


def _bubblewrap() -> list[str]:
    # Process ids stay shared, so that the session can watch from outside; seccomp forbids every use of them.
    flags = "--unshare-user-try --unshare-ipc --unshare-net --unshare-uts --cap-drop ALL"
    return [shutil.which("bwrap") or "bwrap", *flags.split()]


class Sandbox:
    """Runs one notebook at a time, each in a new process and an emptied scratch folder."""

    def __init__(self, confinement: str, limits: Limits, hidden: Sequence[Path] = ()) -> None:
        self.limits = limits
        self.scratch = Path(tempfile.mkdtemp(prefix="geostat-grade-")).resolve()
        self._control, theirs = socket.socketpair()
        self._ready = False
        readable = readable_paths(hidden)
        settings = {
            "control": theirs.fileno(),
            "scratch": str(self.scratch),
            "confinement": confinement,
            "readable": [*readable, *_DEVICES],
            "limits": asdict(limits),
        }
        command = [sys.executable, "-P", "-m", f"{__package__}.server", json.dumps(settings)]
        if confinement == "bubblewrap":
            command = [*_bubblewrap(), *self._mounts(readable), *command]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        with theirs:
            self._server = subprocess.Popen(
                command,
                env=self._environment(),
                cwd="/",
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._log,
                start_new_session=True,
            )

    def start(self, files: Mapping[str, bytes]) -> tuple[Channel, psutil.Process]:
        """A confined process that waits for requests, with `files` in its folder."""
        self.stop()
        for name, content in files.items():
            path = self.scratch / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        ours, theirs = socket.socketpair()
        with theirs:
            process = psutil.Process(self._request([theirs.fileno()]))
        ours.settimeout(self.limits.clock_seconds)
        channel = Channel(ours)
        try:
            channel.send({"loaded": process.memory_info().vms})
            refusal = channel.wait().get("refused")
        except ChannelError:
            refusal = "the process ended"
        if refusal:
            raise GradingError(
                f"The sandbox could not be set up ({refusal}). See --confine-with and --unconfined."
            )
        return channel, process

    def stop(self) -> None:
        """End the running notebook, if any, and remove all that it wrote."""
        self._request([])
        for entry in self.scratch.iterdir():
            _remove(entry)

    def close(self) -> None:
        self._control.close()
        if not self._ready:
            self._server.kill()
        self._server.wait()
        self._log.close()
        if self.scratch.exists():
            _remove(self.scratch)

    def _request(self, descriptors: list[int]) -> int:
        try:
            self._ready = self._ready or self._control.recv(5, socket.MSG_WAITALL) == b"ready"
            socket.send_fds(self._control, [b"."], descriptors)
            answer = self._control.recv(4, socket.MSG_WAITALL)
        except OSError:
            answer = b""
        if len(answer) < 4:
            self._log.seek(0)
            last = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise GradingError(f"The process that runs notebooks stopped: {last or 'no reason given'}.")
        return int.from_bytes(answer)

    def _environment(self) -> dict[str, str]:
        """Of the instructor's variables, which may hold tokens, only those that Python needs to start."""
        kept = ("HOME", "PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "MPLCONFIGDIR", "XDG_CACHE_HOME")
        return {
            **{name: os.environ[name] for name in kept if name in os.environ},
            **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
            "PATH": os.defpath,
            "TMPDIR": str(self.scratch),
            "IPYTHONDIR": str(self.scratch),
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": "1",
            "MALLOC_ARENA_MAX": "2",  # Each further arena would take 64 MB of the memory limit.
            "NBGRADER_EXECUTION": "autograde",
        }

    def _mounts(self, readable: list[str]) -> list[str]:
        programs = {os.path.dirname(sys.executable), os.path.dirname(os.path.realpath(sys.executable))}
        programs |= {
            os.path.join(sys.base_prefix, "bin"),
            os.path.join(sys.prefix, "pyvenv.cfg"),
            "/sbin/ldconfig",
        }
        mounts = [word for path in sorted({*readable, *programs}) for word in ("--ro-bind-try", path, path)]
        mounts += [word for path in _DEVICES for word in ("--dev-bind", path, path)]
        return [*mounts, "--bind", str(self.scratch), str(self.scratch), "--remount-ro", "/"]


def _remove(path: Path) -> None:
    """Like shutil.rmtree, but also for folders made unreadable or nested too deep to recurse into."""
    if path.is_symlink() or not path.is_dir():
        path.unlink()
        return
    path.chmod(0o700)
    while entries := list(path.iterdir()):
        for entry in entries:
            if entry.is_symlink() or not entry.is_dir():
                entry.unlink()
                continue
            entry.chmod(0o700)
            for inner in list(entry.iterdir()):
                if inner.is_dir() and not inner.is_symlink():
                    inner.chmod(0o700)
                inner.rename(path / os.urandom(8).hex())
            entry.rmdir()
    path.rmdir()
