"""The wheel, a git URL and the student kit, each installed afresh and used away from the checkout."""

import csv
import io
import json
import re
import shlex
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
import zipfile
from contextlib import suppress

import pytest
import yaml

import geostat_edu as ge
from autograder.sandbox.host import available_confinements
from examples import submissions
from geostat_edu import _extras, _kit
from geostat_edu.data.datasets import _SETS
from geostat_edu.practice import get_assignment
from tests.install.environments import PROJECT, REPOSITORY, Environment, reached_by

ACTIVITY = "07-kriging-by-hand"
NOTEBOOK = f"{ACTIVITY}/{ACTIVITY}.ipynb"


def installs(test):
    return pytest.mark.slow(pytest.mark.xdist_group("install")(test))


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The project as it now stands, uncommitted changes and all, in a repository of its own."""
    folder = tmp_path_factory.mktemp("source") / "project"
    litter = shutil.ignore_patterns(".*", "build", "dist", "_build", "__pycache__", "venv")
    shutil.copytree(REPOSITORY, folder, ignore=litter)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-verify", "-m", "Snapshot"]):
        subprocess.run(["git", *command], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture(scope="module")
def wheel(source):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", source.parent]
    subprocess.run(build, cwd=source, check=True, capture_output=True)
    return next(source.parent.glob("*.whl"))


@pytest.fixture(scope="module")
def installed(source, wheel, tmp_path_factory):
    """Each kind of install: first bare, then completed by the command that the bare one prints."""
    made = {}

    def installed(kind):
        if kind not in made:
            environment = Environment(tmp_path_factory.mktemp(kind))
            environment.borrow("geostat-edu", *["hatchling"] * (kind == "git"))
            origin = wheel if kind == "wheel" else f"geostat-edu @ git+file://localhost{source}"
            environment.run("python", "-m", "pip", "install", "--no-build-isolation", origin)
            (environment.folder / "degrees.csv").write_bytes(b"lon,lat,z\n5.1,50,1\n")
            refused = {
                "lab": ["geostat-edu", "lab", "bare"],
                "files": ["geostat-edu", "krige", "degrees.csv", "--out", "map.csv"],
                "book": ["geostat-edu", "book", "--out", "site"],
                "grade": ["geostat-grade", "init", "course"],
            }
            messages = {
                extra: environment.run(*refused[extra], succeeds=False).splitlines()[-1]
                for extra in (refused if kind == "wheel" else ["grade"])
            }
            if kind == "wheel":
                messages["version"] = environment.run("geostat-grade", "--version")
            environment.borrow("geostat-edu[book,grade]")
            environment.run(*shlex.split(messages["grade"].partition("with: ")[2]), "--no-build-isolation")
            made[kind] = environment, messages
        return made[kind]

    return installed


@installs
def test_a_bare_install_names_the_command_for_each_extra(installed, wheel):
    environment, messages = installed("wheel")
    for extra in ("lab", "files", "book", "grade"):
        python, *arguments = shlex.split(messages[extra].partition("with: ")[2])
        assert python.startswith(str(environment.root))
        assert arguments == ["-m", "pip", "install", f"{wheel}[{extra}]"]
    assert ge.__version__ in messages["version"]
    assert "geostat-edu[grade] @ git+file://localhost/" in installed("git")[1]["grade"]


@installs
@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_lab_krige_and_book(installed, kind):
    environment, _ = installed(kind)
    folder = environment.folder
    environment.run("geostat-edu", "lab", "work", "--no-open")
    assert (folder / "work/chapters/09-ordinary-kriging.ipynb").is_file()
    assert (folder / "work/exercises" / NOTEBOOK).read_bytes() == (
        REPOSITORY / "exercises" / NOTEBOOK
    ).read_bytes()

    french = (_SETS / "meuse.csv").read_text(encoding="utf-8").replace(",", ";").replace(".", ",")
    (folder / "relevé.csv").write_bytes(french.replace("elev", "Élévation").encode("cp1252"))
    printed = environment.run(
        "geostat-edu", "krige", "relevé.csv", "--value", "élévation", "--out", "map.csv"
    )
    assert "155 sites" in printed and "RMSE" in printed
    with (folder / "map.csv").open(encoding="utf-8") as file:
        assert all(5 < float(row["estimate"]) < 11 for row in csv.DictReader(file))

    environment.run("geostat-edu", "book", "--out", "site", "--only", "c")
    assert "c-notation.html" in (folder / "site/index.html").read_text(encoding="utf-8")
    assert list(folder.glob("site/_frames/index/*.webp"))


@installs
@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_grading_through_to_the_export(installed, kind):
    environment, _ = installed(kind)
    handed_in = {"right": submissions.solved(ACTIVITY), "blank": submissions.released(ACTIVITY)}
    files = {
        f"{name}_{number}_assignsubmission_file/{ACTIVITY}.ipynb": notebook
        for number, (name, notebook) in enumerate(handed_in.items(), 1)
    }
    submissions.write_zip(environment.folder / "class.zip", files)
    environment.run("geostat-grade", "init", "course", "--only", ACTIVITY)
    environment.run("geostat-grade", "import", ACTIVITY, "class.zip", "--course", "course")
    confinement = [] if available_confinements() else ["--unconfined"]
    environment.run("geostat-grade", "run", ACTIVITY, "--course", "course", *confinement)
    environment.run("geostat-grade", "export", ACTIVITY, "--course", "course", "--out", "grades.csv")
    with (environment.folder / "grades.csv").open(encoding="utf-8-sig") as file:
        scores = sorted(float(row["score"]) for row in csv.DictReader(file))
    assert scores == [0, sum(question.marks for question in get_assignment(ACTIVITY).questions)]


@installs
def test_the_wheel_holds_the_course_and_no_solutions(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {f"geostat_edu/_material/exercises/{NOTEBOOK}", "geostat_edu/data/sets/GPL-2.0.txt"} <= set(names)
    assert not [name for name in names if re.search(r"(^|/)(solutions|tests|examples)/", name)]


@pytest.fixture(scope="module")
def kit(installed):
    """A kit made beside a course, whose secret it must not pick up."""
    environment, _ = installed("wheel")
    course = environment.folder / "course"
    if not course.exists():
        environment.run("geostat-grade", "init", "course", "--only", ACTIVITY)
    environment.run("geostat-grade", "kit", "--out", "course/kit.zip")
    return course / "kit.zip", (course / "secret.txt").read_text(encoding="utf-8").strip()


def texts_in(archive):
    """Each file's text by name, with notebooks as their cells' sources, and archives opened in turn."""
    with zipfile.ZipFile(archive) as opened:
        for name in opened.namelist():
            content = opened.read(name)
            if name.endswith((".whl", ".zip")):
                yield from texts_in(io.BytesIO(content))
            else:
                yield name, content.decode("utf-8", "replace")
                if name.endswith(".ipynb"):
                    yield name, "\n".join("".join(cell["source"]) for cell in json.loads(content)["cells"])


def squeezed(text):
    return "".join(text.split())


@installs
def test_the_kit_holds_no_solution_hidden_test_or_secret(kit):
    archive, secret = kit
    sources = [json.loads(path.read_bytes()) for path in REPOSITORY.glob("solutions/*/*.ipynb")]
    cells = ["".join(cell["source"]) for source in sources for cell in source["cells"]]
    regions = re.findall(r"BEGIN (?:SOLUTION|HIDDEN TESTS)(.*?)\S+ END [SH]", "\n".join(cells), re.DOTALL)
    # A line such as `return w @ z` may be anywhere by chance.
    worked = [squeezed(region) for region in regions if len(squeezed(region)) > 60]
    assert len(worked) > 5 and len(secret) > 15
    for name, text in texts_in(archive):
        assert not re.search(r"autograder|solutions/|tests/|secret|gradebook", name)
        assert not re.search(r"BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)", text), name
        plain = squeezed(text)
        assert [piece for piece in [secret, *worked] if piece in plain] == [], name


@pytest.fixture(scope="module")
def student(kit, tmp_path_factory):
    environment = Environment(tmp_path_factory.mktemp("student"))
    environment.borrow("geostat-edu[lab]")
    shutil.unpack_archive(kit[0], environment.folder)
    environment.folder /= "geostat-edu-kit"
    instructions = (environment.folder / "README.txt").read_text(encoding="ascii")
    environment.run(*shlex.split(re.search("python -m pip install .*", instructions)[0]))
    return environment


@installs
def test_the_kit_runs_an_exercise(student):
    assert not (student.root / "bin/geostat-grade").exists()
    path = student.folder / "exercises" / NOTEBOOK
    assert json.loads(path.read_bytes()) == submissions.released(ACTIVITY)
    path.write_bytes(submissions.as_bytes(submissions.solved(ACTIVITY)))
    student.run("python", "-m", "nbconvert", "--execute", "--inplace", "--to", "notebook", path)
    outputs = [
        output for cell in json.loads(path.read_bytes())["cells"] for output in cell.get("outputs", [])
    ]
    shown = "".join("".join(output.get("data", {}).get("text/plain", "")) for output in outputs)
    assert all(f"✓ {question.id}" in shown for question in get_assignment(ACTIVITY).questions)


@installs
def test_lab_opens_on_the_start_page(student):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = f"--jupyter=--no-browser --allow-root --ip=127.0.0.1 --port={port}"
    with student.start("geostat-edu", "lab", ".", options) as server:
        try:
            announced = next(
                filter(None, (re.search(r"http://127\S+token=\w+", line) for line in server.stdout))
            )
            # Jupyter prints its address a moment before it listens.
            for _ in range(600):
                with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.2)
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert "/lab/tree/start-here.ipynb" in announced[0]
            with direct.open(announced[0].replace("/lab/tree/", "/api/contents/"), timeout=120) as reply:
                assert "09-ordinary-kriging" in json.load(reply)["content"]["cells"][1]["source"]
        finally:
            server.terminate()
            server.communicate()


def test_a_kit_is_refused_if_an_exercise_has_its_solution(tmp_path, monkeypatch):
    worked = (REPOSITORY / "solutions" / NOTEBOOK).read_bytes()
    monkeypatch.setattr(_kit, "course_files", lambda: {f"exercises/{NOTEBOOK}": worked})
    with pytest.raises(ge.data.FileError, match="holds a solution"):
        _kit.make_kit(tmp_path / "kit.zip")
    assert not list(tmp_path.iterdir())


def test_a_student_gets_none_of_the_other_tools():
    assert not reached_by("geostat-edu[lab]") & {
        "sphinx",
        "jupyter-book",
        "nbgrader",
        "pytest",
        "ruff",
        "mypy",
    }


def test_with_its_wheel_gone_an_install_names_the_extras_own_packages(monkeypatch, tmp_path):
    about = tmp_path / "geostat_edu-1.dist-info"
    about.mkdir()
    (about / "METADATA").write_bytes(
        b"Name: geostat-edu\nRequires-Dist: numpy\nRequires-Dist: pyproj>=3.6; extra == 'files'\n"
        b"Requires-Dist: landlock; (sys_platform == 'linux') and extra == 'grade'\n"
    )
    (about / "direct_url.json").write_text(
        json.dumps({"url": (tmp_path / "gone.whl").as_uri()}), encoding="utf-8"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert shlex.split(_extras.install_command("files"))[4:] == ["pyproj>=3.6"]
    assert shlex.split(_extras.install_command("grade"))[4:] == ["landlock; (sys_platform == 'linux')"]


def test_the_version_is_the_same_everywhere():
    citation = yaml.safe_load((REPOSITORY / "CITATION.cff").read_text(encoding="utf-8"))
    assert ge.__version__ == PROJECT["version"] == citation["version"]
