"""What the grader's tests share."""

import csv

from autograder.cli import main
from autograder.sandbox.host import available_confinements
from examples import submissions as make

NAME = "07-kriging-by-hand"
NOTEBOOK = f"{NAME}.ipynb"
AUTOMATIC, WRITTEN = 18, 2
CONFINEMENTS = available_confinements()
WHEREVER = [] if CONFINEMENTS else ["--unconfined"]

WRONG_SIGN = """def kriging_variance(distances, to_target, model):
    weights, mu = kriging_weights(distances, to_target, model)
    return weights @ model(to_target) - mu"""


def without_figures(notebook):
    """Less the cells that only illustrate, which are nine tenths of the time."""
    kept = [c for c in notebook["cells"] if c["cell_type"] != "code" or "nbgrader" in c["metadata"]]
    return dict(notebook, cells=kept)


def solved(written=None):
    return without_figures(make.solved(NAME, written))


def blank():
    return without_figures(make.released(NAME))


def command(course, verb, *words, name=NAME):
    more = ["--jobs", "1", *WHEREVER] if verb == "run" else []
    return main([verb, name, "--course", str(course.root), *more, *map(str, words)])


def hand_in(course, student, notebook, *, name=NAME, file=None):
    path = course.submitted(name, student) / (file or f"{name}.ipynb")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(make.as_bytes(notebook))
    return path


def read_grades(path):
    with path.open(encoding="utf-8", newline="") as file:
        return {row["student_id"]: row for row in csv.DictReader(file)}


def exported(course, name=NAME):
    assert command(course, "export", "--out", course.root / "grades.csv", name=name) == 0
    return read_grades(course.root / "grades.csv")
