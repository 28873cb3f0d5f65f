"""Grades one submission: a function from its bytes to a result, which any executor can carry."""

import re
from collections.abc import Mapping

from geostat_edu import practice
from geostat_edu.practice import Handout, Paper, Question

from .assignment import QUESTIONS, Assignment, Role, role_of
from .autograded import autograded_notebook
from .errors import GradingError
from .notebooks import UnreadableError
from .repair import Step, repair
from .results import Mark, Problem, Result
from .sandbox.host import Sandbox
from .sandbox.session import CellRun, Session, StoppedError, printable

_MOST_EXTRA_BYTES = 50 * 10**6
_MOST_EXTRA_FILES = 500
_MOST_CELLS = 2000


def grade(
    assignment: Assignment, files: Mapping[str, bytes], seed: int, sandbox: Sandbox
) -> tuple[Result, str]:
    """The result, and the notebook for autograded/ as JSON. `seed` draws this student's inputs."""
    expected = f"{assignment.notebook}.ipynb"
    try:
        _, notebook = assignment.choose(dict(sorted(files.items(), key=lambda item: item[0] == expected)))
        if len(notebook.cells) > _MOST_CELLS:
            raise UnreadableError(f"The notebook has more than {_MOST_CELLS:,} cells.")
    except UnreadableError as error:
        return not_graded(assignment, str(error))
    steps, repairs = repair(assignment, notebook.cells)
    result = Result(repairs=notebook.repairs + repairs)
    questions = questions_of(assignment)
    paper = Paper(next(iter(questions.values())).key, seed) if questions else None
    handout = paper.handout() if paper else Handout("", {}, {}, seed % 2**32)
    own_questions = QUESTIONS if QUESTIONS in assignment.files else ""
    runs: dict[int, CellRun] = {}
    with Session(sandbox, _scratch_files(assignment, files), handout, own_questions) as session:

        def ask(grade_id: str) -> Mark:
            assert paper is not None
            mark, stopped = _ask(session, paper, questions[grade_id], assignment.marks[grade_id])
            result.reached_limit |= stopped
            return mark

        for index, step in enumerate(steps):
            grade_id = step.released.grade_id if step.released else ""
            if grade_id in questions:
                result.marks[grade_id] = ask(grade_id)
            elif step.role is Role.TEST:
                result.marks[grade_id] = _plain_test(
                    session.run(assignment.tests[grade_id]), assignment.marks[grade_id]
                )
            elif step.instead is not None:
                for source in step.instead:
                    session.run(source)
            elif step.cell.kind == "code" and step.cell.essence:
                runs[index] = session.run(step.cell.source)
                _note(result, step, runs[index])
        for index, step in enumerate(steps):
            grade_id = step.released.grade_id if step.released else ""
            if step.role is Role.ANSWER and index in runs and not step.untouched:
                _blame_cell(result, step, runs[index])
            elif step.role in (Role.WRITTEN, Role.TASK):
                result.marks[grade_id] = _written(step, steps)
            elif grade_id in questions and _may_be_mended(
                result.marks[grade_id], questions[grade_id], steps[index:]
            ):
                again = ask(grade_id)
                if (again.score or 0) > (result.marks[grade_id].score or 0):
                    result.marks[grade_id] = again
                    result.repairs.append(
                        f"{again.name} was completed below its check, and that version was graded."
                    )
    result.marks = {grade_id: result.marks[grade_id] for grade_id in assignment.marks}
    return result, autograded_notebook(assignment, steps, runs, result)


def not_graded(assignment: Assignment, cause: str) -> tuple[Result, str]:
    """Its notebook is the blank release, so that formgrader can still take marks by hand."""
    result = Result(not_graded=printable(cause, 1000))
    return result, autograded_notebook(
        assignment, [Step(cell, cell) for cell in assignment.cells], {}, result
    )


def questions_of(assignment: Assignment) -> dict[str, Question]:
    """The declared question of each test cell, by grade id. Any other test cell is a plain nbgrader test."""
    found = {}
    for cell in assignment.cells:
        if role_of(cell) is Role.TEST and cell.questions and "." in cell.questions[0]:
            try:
                found[cell.grade_id] = practice.get_question(cell.questions[0])
            except LookupError:
                if "_practice.grade(" in assignment.tests[cell.grade_id]:
                    raise GradingError(
                        f"{assignment.name} checks {cell.questions[0]}, "
                        f"which is not declared in its {QUESTIONS}."
                    ) from None
    if len({question.key for question in found.values()}) > 1:
        raise GradingError(f"{assignment.name} mixes the questions of several assignments. Keep to one.")
    return found


def _scratch_files(assignment: Assignment, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The student's own data and modules, as far as they fit, under the files that were released."""
    kept, size = dict(assignment.files), 0
    for name, content in sorted(files.items(), key=lambda item: len(item[1]))[:_MOST_EXTRA_FILES]:
        clashes = any(
            f"{name}/".startswith(f"{own}/") or own.startswith(f"{name}/") for own in assignment.files
        )
        if not clashes and not name.endswith(".ipynb") and (size := size + len(content)) <= _MOST_EXTRA_BYTES:
            kept[name] = content
    return kept


def _ask(session: Session, paper: Paper, question: Question, most: float) -> tuple[Mark, bool]:
    """The mark, and whether a limit was reached."""
    try:
        verdict = practice.judge(question.id, paper, session.ask(question.id))
    except StoppedError as stop:
        return Mark(0.0, "error", f"Your answer {stop}.", question.name, question.section), True
    advice = next((mistake.advice for mistake in question.mistakes if mistake.id == verdict.mistake), "")
    evidence = {"given": verdict.given, "returned": verdict.returned, "expected": verdict.expected}
    mark = Mark(
        score=most * verdict.score / verdict.marks if most != verdict.marks else verdict.score,
        status=verdict.status,
        # "Yet" suits practice, and not a grade.
        message=printable(re.sub(r"^(Not answered|Not right) yet", r"\1", verdict.message), 3000),
        name=question.name,
        section=verdict.section,
        mistake=verdict.mistake or "",
        advice=advice,
        evidence={key: printable(text, 3000) for key, text in evidence.items() if text},
    )
    return mark, session.interrupted or "MemoryError" in mark.message


def _may_be_mended(mark: Mark, question: Question, below: list[Step]) -> bool:
    """Whether to ask again at the end. A choice or a value that was simply wrong gets no second guess."""
    own = [step for step in below if not step.untouched and step.instead is None]
    if mark.status == "right" or not own:
        return False
    if any(question.name in step.cell.names for step in own):
        return not isinstance(question, practice.Choice) or mark.status in ("unanswered", "error")
    is_function = isinstance(question, practice.Function)
    return is_function and (
        "NameError" in mark.message or any(step.released is None and step.cell.names for step in own)
    )


def _plain_test(run: CellRun, most: float) -> Mark:
    """nbgrader's rule, but a warning costs nothing, and NaN, False or a negative number earns nothing."""
    if run.problem:
        # The exception's own message could give the hidden test away.
        what = run.problem if run.stopped else f"raised {run.error}"
        return Mark(0.0, "unanswered" if run.error == "NotImplementedError" else "wrong", f"The test {what}.")
    value = re.sub(r"^np\.(?:\w+\((.*)\)|(\w+)_)$", r"\1\2", run.value or "")
    try:
        score = 0.0 if value == "False" else float(value)
    except ValueError:
        score = most
    score = min(score, most) if score > 0 else 0.0
    if score == most:
        return Mark(most, "right", "Right.")
    return Mark(
        score, "partial" if score else "wrong", "The test passed in part." if score else "The test failed."
    )


def _written(step: Step, steps: list[Step]) -> Mark:
    # Words anywhere else in the notebook may be the answer, which only a person can tell.
    strays = any(s.role is Role.FREE and s.cell.is_prose and not s.untouched for s in steps)
    if step.role is Role.WRITTEN and step.untouched and not strays:
        return Mark(0.0, "unanswered", "Not answered.")
    return Mark(None, "written", written="" if step.untouched else step.cell.source[:20_000])


def _blame_cell(result: Result, step: Step, run: CellRun) -> None:
    """An answer whose cell stopped before it was set is not one that was left blank."""
    for mark in result.marks.values():
        if run.problem and mark.status == "unanswered" and mark.name in step.cell.names:
            mark.status, mark.message = "error", f"Your answer's cell {run.problem.rstrip('.')}."


def _note(result: Result, step: Step, run: CellRun) -> None:
    result.reached_limit |= run.stopped
    first_line = step.cell.essence.partition("\n")[0][:80]
    if run.problem and not (step.untouched and run.error == "NotImplementedError"):
        result.problems.append(Problem(step.position, first_line, run.problem))
    if run.cut:
        result.repairs.append(f"Cell {step.position or first_line} gave too much output, which was cut.")
    if any(kind == "stdout" and "(Not run while grading: " in text for kind, text in run.outputs):
        result.repairs.append(
            f"Cell {step.position or first_line} has a pip, shell or extension command, which was not run."
        )
