"""The guards, tried on the test's own files, servers and processes. Every load is bounded."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from autograder.sandbox.host import Sandbox, _around, _remove
from autograder.sandbox.limits import Limits
from autograder.sandbox.session import Session
from geostat_edu.practice import Handout
from tests.autograder.support import CONFINEMENTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("grader-confinement")]

REPOSITORY = Path(__file__).parents[2]
REFUSED = ("PermissionError", "FileNotFoundError", "OSError")


@pytest.fixture(scope="module", params=["landlock", "bubblewrap"])
def sandbox(request):
    if request.param not in CONFINEMENTS:
        pytest.skip(f"this system has no {request.param}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GEOSTAT_SECRET", "not for students")
        box = Sandbox(request.param, Limits(seconds=0.5, memory_mb=300, disk_mb=4))
    yield box
    box.close()
    assert not box.scratch.exists()


def session_in(sandbox):
    return Session(sandbox, {"given.txt": b"data"}, Handout("", {}, {}, 1))


@pytest.fixture
def session(sandbox):
    with session_in(sandbox) as opened:
        yield opened


@pytest.fixture
def private(tmp_path):
    path = tmp_path / "private.txt"
    path.write_text("marks", encoding="utf-8")
    return path


def test_the_scratch_folder_works_like_any_other(session):
    run = session.run(
        "import os, shutil, tempfile, asyncio\n"
        "os.mkdir('d'); shutil.copy('given.txt', 'd/copy.txt'); tempfile.TemporaryFile().write(b'x')\n"
        "asyncio.new_event_loop().close()\n"
        "open('d/copy.txt').read()"
    )
    assert (run.problem, run.value) == ("", "'data'")


def test_nothing_of_the_instructors_can_be_read(session, private):
    solution = next((REPOSITORY / "solutions").glob("*/*.ipynb"))
    for path in (private, solution, Path(__file__), REPOSITORY / "pyproject.toml"):
        assert session.run(f"open({str(path)!r}).read()").error in REFUSED
    assert session.run(f"import os; os.listdir({str(private.parent)!r})").error in REFUSED
    assert session.run("import tests.autograder.support").error == "ModuleNotFoundError"
    assert session.run("import os; 'GEOSTAT_SECRET' in os.environ").value == "False"


@pytest.mark.parametrize(
    "attempt",
    [
        "open(path, 'w')",
        "open(path + '.new', 'w')",
        "os.remove(path)",
        "os.rename(path, 'mine')",
        "os.link(path, 'mine'); open('mine', 'w')",
        "os.truncate(path, 0)",
        "os.open(path, os.O_RDONLY | os.O_TRUNC)",
        "os.chmod(path, 0)",
        "os.utime(path, (0, 0))",
    ],
)
def test_nothing_outside_can_be_changed(session, private, attempt):
    before = private.stat()
    assert session.run(f"import os; path = {str(private)!r}").problem == ""
    session.run(attempt)
    after = private.stat()
    assert list(private.parent.iterdir()) == [private]
    assert (after.st_size, after.st_mode, after.st_mtime) == (before.st_size, before.st_mode, before.st_mtime)


def test_the_installed_package_cannot_be_opened_for_writing(session):
    assert session.run("import geostat_edu; open(geostat_edu.__file__, 'r+')").error in REFUSED


@pytest.mark.parametrize("kind", ["tcp", "udp", "unix"])
def test_there_is_no_network(session, kind, tmp_path_factory):
    family = socket.AF_UNIX if kind == "unix" else socket.AF_INET
    style = socket.SOCK_DGRAM if kind == "udp" else socket.SOCK_STREAM
    with socket.socket(family, style) as server:
        server.bind(str(tmp_path_factory.mktemp("s") / "s") if kind == "unix" else ("127.0.0.1", 0))
        if kind != "udp":
            server.listen()
        server.setblocking(False)
        client = (
            f"s = socket.socket({family:d}, {style:d}); s.connect({server.getsockname()!r}); s.send(b'x')"
        )
        assert session.run(f"import socket; {client}").error == "PermissionError"
        with pytest.raises(BlockingIOError):
            server.recv(1) if kind == "udp" else server.accept()


def test_no_process_can_be_started_or_signalled(session):
    assert session.run("import os\nif os.fork() == 0: os._exit(0)").error == "PermissionError"
    assert session.run("import subprocess; subprocess.run(['true'])").error == "PermissionError"
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as ours:
        assert session.run(f"os.kill({ours.pid}, 15)").error == "PermissionError"
        assert ours.poll() is None


def test_threads_work_up_to_a_limit(session):
    session.run("import threading, time; threading.stack_size(2**17)")
    start = "for _ in range({}): threading.Thread(target=time.sleep, args=[20]).start()"
    assert session.run(start.format(4)).problem == ""
    assert "threads" in session.run(start.format(100)).problem


def test_memory_is_limited_and_given_back(session):
    run = session.run(
        "kept = 1\nheap = []\nfor _ in range(60): heap.append(bytes(10**7))\ndef later(): return 2"
    )
    assert "300 MB of memory" in run.problem
    assert session.run("kept + later() + len(bytes(2 * 10**8))").value == "200000003"
    assert (
        session.run("import resource; resource.setrlimit(resource.RLIMIT_AS, (-1, -1))").error == "ValueError"
    )
    assert session.run("import mmap; mmap.mmap(-1, 4096)").error == "PermissionError"
    assert session.run("import os; os.memfd_create('more')").error == "PermissionError"


@pytest.mark.parametrize(
    "fill",
    [
        "open('big', 'wb').write(bytes(10**7))",
        "for i in range(10): open(f'f{i}', 'wb').write(bytes(10**6))",
        "for i in range(2500): open(f'f{i}', 'wb').close()",
        "import tempfile\nfor f in [tempfile.TemporaryFile() for _ in range(10)]: f.write(bytes(10**6))",
    ],
)
def test_the_disk_is_limited(session, fill):
    assert session.run(fill).stopped
    assert session.run("import os; os.listdir()").value == "['given.txt']"


@pytest.mark.parametrize(
    "stall",
    [
        "for _ in range(10**9): pass",
        "import time; time.sleep(60)",
        "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)\nfor _ in range(10**9): pass",
    ],
)
def test_a_cell_that_never_ends_loses_only_itself(session, stall):
    session.run("earlier = 1")
    assert "time limit" in session.run(f"before = 2\n{stall}\ndef after(): return 3").problem
    assert session.run("earlier + before + after()").value == "6"


def test_a_crash_loses_only_its_statement(session):
    session.run("earlier = 1")
    assert "crash" in session.run("import os; os._exit(1)").problem
    assert session.run("earlier").value == "1"


def test_output_is_cut(session):
    run = session.run("for _ in range(50): print('x' * 10**6)")
    assert run.cut and not run.problem
    assert sum(len(text) for _, text in run.outputs) == 20_000


def test_nothing_is_left_for_the_next_notebook(sandbox):
    with session_in(sandbox) as first:
        assert not first.run(
            "import numpy; numpy.pi = 3; x = 1; open('note', 'w'); open('given.txt', 'w')"
        ).problem
        process = first._process
    assert not psutil.pid_exists(process.pid)
    with session_in(sandbox) as second:
        run = second.run(
            "import numpy, os; numpy.pi > 3, 'x' in dir(), os.listdir(), open('given.txt').read()"
        )
    assert run.value == "(True, False, ['given.txt'], 'data')"


def test_a_course_under_a_readable_folder_is_carved_out(tmp_path):
    for name in ("lib/numpy", "lib/work/course", "lib/work/other"):
        (tmp_path / name).mkdir(parents=True)
    readable = set(_around(tmp_path / "lib", [tmp_path.resolve() / "lib/work/course"]))
    assert readable == {tmp_path / "lib/numpy", tmp_path / "lib/work/other"}


def test_an_awkward_scratch_folder_is_removed(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.chdir(tmp_path / "scratch")
    for _ in range(1200):
        os.mkdir("deeper", 0o300)
        os.chdir("deeper")
    _remove(tmp_path / "scratch")
    assert not (tmp_path / "scratch").exists()


@pytest.mark.skipif(
    os.geteuid() != 0 or not shutil.which("setpriv"), reason="only root can become another user"
)
@pytest.mark.skipif("landlock" not in CONFINEMENTS, reason="this system has no Landlock")
def test_the_guards_hold_for_an_ordinary_user_too():
    # The user may read root's files, or could not start a Python that is installed among them.
    become = "setpriv --reuid=65534 --regid=65534 --clear-groups"
    become += " --inh-caps=+dac_read_search --ambient-caps=+dac_read_search"
    if subprocess.run([*become.split(), "true"], capture_output=True, check=False).returncode:
        pytest.skip("root's privileges are restricted here")
    with tempfile.TemporaryDirectory() as home:
        os.chown(home, 65534, 65534)
        tests = [
            __file__,
            "-k",
            "landlock and not never_ends",
            "-p",
            "no:cacheprovider",
            f"--basetemp={home}/t",
        ]
        done = subprocess.run(
            [*become.split(), sys.executable, "-m", "pytest", "-q", *tests],
            env={"HOME": home, "PATH": os.environ["PATH"]},
            capture_output=True,
            text=True,
            check=False,
        )
    assert done.returncode == 0 and "skipped" not in done.stdout, done.stdout + done.stderr
