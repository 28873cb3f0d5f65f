"""Running an activity's cells, and other answers in their place, for many students without a kernel."""

import contextlib
import io
import json
import pickle
from functools import cache, cached_property

from geostat_edu._course import exercises_dir, solutions_dir
from geostat_edu.practice import (
    Function,
    Paper,
    Value,
    begin_grading,
    collect,
    get_assignment,
    judge,
    student_seed,
)
from geostat_edu.practice._guards import OutOfTime, quiet, time_limit
from geostat_edu.practice._replay import _statements, lineage
from geostat_edu.practice.notebooks import answer_id, source_of
from tests.practice.answer_sheets import read_answers

STUDENTS = 50


def read_notebook(folder, name):
    return json.loads((folder / name / f"{name}.ipynb").read_text(encoding="utf-8"))


def code_cells(notebook):
    return {cell["id"]: source_of(cell) for cell in notebook["cells"] if cell["cell_type"] == "code"}


def run_all(cells):
    """Run All as a student would: an error stops it."""
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    namespace = {"__name__": "__main__", "_ih": []}
    with plt.rc_context():
        for cell in cells:
            namespace["_ih"].append(cell)
            exec(cell, namespace)
            plt.close("all")
    return namespace


@cache
def _compiled(source):
    return compile(source, "<answer>", "exec")


class Examination:
    def __init__(self, name):
        self.name = name
        self.assignment = get_assignment(name)
        self.questions = {question.id: question for question in self.assignment.questions}
        self.source = read_notebook(solutions_dir(), name)
        self.release = read_notebook(exercises_dir(), name)
        self.cells = code_cells(self.source)
        self.answers = read_answers(name)
        self.papers = [Paper(name, student_seed("examination", f"student-{n}")) for n in range(STUDENTS)]
        self.handout = cache(lambda student: pickle.loads(pickle.dumps(self.papers[student].handout())))
        self._before = cache(self._run_up_to_each_value)

    def solution(self, question):
        return self.cells[answer_id(question)]

    def blank(self, question):
        return code_cells(self.release)[answer_id(question)]

    @cached_property
    def solved(self):
        """The namespace that the whole solution leaves on the practice data, and what it printed."""
        begin_grading(None)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            return run_all(self.cells.values()), printed.getvalue()

    @cached_property
    def _needed(self):
        """The statements that some answer needs. The others, such as plots, are run once only."""
        namespace, cells, ids = self.solved[0], list(self.cells.values()), list(self.cells)
        needed = {found for cell in cells for found in _statements(cell) if found.imports}
        for question in self.questions.values():
            before = cells[: ids.index(answer_id(question))]
            others = [answer.source for answer in self.answers if answer.question == question.id]
            for source in [self.solution(question), *others]:
                needed.update(lineage([question.name], [*before, source], namespace)[0])
        return needed

    def run(self, student, replaced=(), snapshots=None):
        """The notebook as the grader runs it, less its plots, with some answer cells replaced."""
        replaced, needed = dict(replaced), self._needed
        begin_grading(self.handout(student))
        namespace = {"__name__": "__main__"}
        answers = {answer_id(question) for question in self.questions.values()}
        with quiet():
            for cell_id, cell in self.cells.items():
                if snapshots is not None and cell_id in answers:
                    snapshots[cell_id] = dict(namespace)
                with contextlib.suppress(Exception) if replaced else contextlib.nullcontext():
                    for statement in _statements(replaced.get(cell_id, cell)):
                        if cell_id in answers or statement in needed:
                            exec(statement.code, namespace)
        return namespace

    def _run_up_to_each_value(self, student):
        snapshots = {}
        return self.run(student, snapshots=snapshots), snapshots

    def verdict(self, question, source, student, seconds=None, **given):
        """The verdict when `source` replaces the question's answer cell, and all else is right."""
        if isinstance(question, Value):
            namespace, snapshots = self._before(student)
            # In place, because the notebook's functions look their globals up there.
            namespace.clear()
            namespace.update(snapshots[answer_id(question)])
            begin_grading(self.handout(student))
        else:
            namespace = dict(self.solved[0])
        namespace.pop(question.name, None)
        namespace.update(given)
        if isinstance(question, Function):
            exec(_compiled(source), namespace)
        else:
            with (
                contextlib.suppress(*[Exception, OutOfTime] if seconds else []),
                quiet(),
                time_limit(seconds),
            ):
                exec(_compiled(source), namespace)
        report = collect(question.id, self.handout(student), namespace, retry=False, seconds=seconds)
        return judge(question.id, self.papers[student], report)
