"""The grader is itself examined. For one activity: pytest tests/practice/test_activities.py -k 07-"""

import ast
import contextlib
import inspect
import io
import json
import re
from functools import cache
from pathlib import Path
from unittest.mock import ANY

import numpy as np
import pytest

from geostat_edu._course import book_dir
from geostat_edu.practice import (
    Choice,
    Function,
    Paper,
    Value,
    assignment_names,
    collect,
    find_section,
    judge,
)
from geostat_edu.practice._paper import PRACTICE_SEED
from geostat_edu.practice._questions import parameters
from geostat_edu.practice.notebooks import answer_id, check_source, source_of
from tests.practice.examination import STUDENTS, Examination, code_cells, run_all
from tests.practice.mutants import mutants

pytestmark = pytest.mark.slow

MUTANT_STUDENTS = 3


@pytest.fixture(scope="module", params=assignment_names())
def exam(request):
    return Examination(request.param)


def no_faults(faults):
    if faults := list(faults):
        pytest.fail("\n".join(faults), pytrace=False)


def on_every_student(exam, question, source, label, holds, **given):
    verdicts = [exam.verdict(question, source, student, **given) for student in range(STUDENTS)]
    if bad := [verdict for verdict in verdicts if not holds(verdict)]:
        first = bad[0]
        yield (
            f"{question.id} {label}: on {len(bad)} of {STUDENTS} students, "
            f"such as number {verdicts.index(first)}: "
            f"{first.score:g}/{first.marks:g} [{first.mistake}] {first.message}"
        )


def full(verdict):
    return verdict.score == verdict.marks


def test_every_question_has_another_route_and_every_mistake_an_example(exam):
    written = {(answer.question, answer.kind, answer.name) for answer in exam.answers}
    known = {(q.id, "mistake", mistake.id) for q in exam.questions.values() for mistake in q.mistakes}
    assert {entry for entry in written if entry[1] == "mistake"} == known
    assert {question for question, kind, _ in written if kind == "right"} == set(exam.questions)
    assert {question for question, _, _ in written} <= set(exam.questions)


def test_the_solution_and_other_routes_earn_full_marks(exam):
    routes = [(question, "solution", exam.solution(question)) for question in exam.questions.values()]
    routes += [(exam.questions[a.question], a.name, a.source) for a in exam.answers if a.kind == "right"]
    no_faults(fault for q, name, source in routes for fault in on_every_student(exam, q, source, name, full))


def test_each_mistake_loses_marks_and_gets_its_own_diagnosis(exam):
    def faults(answer):
        diagnosis = answer.name if answer.kind == "mistake" else None
        return on_every_student(
            exam,
            exam.questions[answer.question],
            answer.source,
            answer.name,
            lambda verdict: not full(verdict) and verdict.mistake == diagnosis,
        )

    no_faults(
        fault for answer in exam.answers if answer.kind in ("mistake", "wrong") for fault in faults(answer)
    )


def filled(right, filler):
    if isinstance(right, dict):
        return {key: filled(item, filler) for key, item in right.items()}
    if isinstance(right, tuple):
        return tuple(filled(item, filler) for item in right)
    return np.full(np.shape(right), filler)[()] if np.ndim(right) else filler


def test_blank_constant_and_pasted_answers_earn_nothing(exam):
    def nothing(verdict):
        return verdict.score == 0

    faults = []
    practice = Paper(exam.name, PRACTICE_SEED)
    for question in exam.questions.values():
        assert exam.verdict(question, exam.blank(question), 0).status == "unanswered", question.id
        right = practice.right(question)[0]
        if isinstance(question, Function) and question.repeats:
            right = tuple(item[0] for item in right) if isinstance(right, tuple) else right[0]
        source = f"{question.name} = {'lambda *arguments: ' * isinstance(question, Function)}_typed"
        if isinstance(question, Choice):
            constants = [filled(right, option) for option in question.options]
            constants = [constant for constant in constants if constant != right] + [list(question.options)]
        else:
            constants = [filled(right, filler) for filler in (0.0, 1.0, np.nan, False, np.inf, -1e300)]
            constants += [[], [[]], {}, "0"]
            faults += on_every_student(
                exam, question, source, "practice answer pasted", nothing, _typed=right
            )
            faults += on_every_student(exam, question, source, "zero", nothing, _typed=constants[0])
        for constant in [
            *constants,
            ANY,
            filled(right, ANY),
            False,
            np.nan,
            [right, right, right, right, right],
        ]:
            if not nothing(exam.verdict(question, source, 0, _typed=constant)):
                faults.append(f"{question.id}: the constant {constant!r} earns marks")
    no_faults(faults)


def test_mutants_of_the_solution_lose_marks_unless_still_right(exam, record_property):
    faults, caught, count = [], 0, 0
    for question in exam.questions.values():
        listed = "\n".join(
            a.source for a in exam.answers if (a.question, a.kind) == (question.id, "still-right")
        )
        excused = dict(re.findall(r"^# (.+)\n#   because (.+)", listed, re.MULTILINE))
        for line, source in mutants(exam.solution(question)).items():
            passes = [full(exam.verdict(question, source, n, seconds=2)) for n in range(MUTANT_STUDENTS)]
            count += 1
            caught += not any(passes)
            if any(passes) and not all(passes):
                faults.append(f"{question.id}: only some students' cases catch `{line}`: draw sharper cases")
            elif all(passes) and not excused.pop(line, None):
                faults.append(
                    f"Draw cases that catch this mutant, or say why it is right:\n"
                    f"# %% {question.id} still-right\n# {line}\n#   because ..."
                )
        faults += [
            f"{question.id}: `{line}` is listed as still right, but did not survive" for line in excused
        ]
    record_property("mutants", (exam.name, caught, count))
    no_faults(faults)
    assert count >= len(exam.questions)


def test_one_early_mistake_is_not_charged_again(exam):
    faults = []
    for question in exam.questions.values():
        wrong = [a.source for a in exam.answers if (a.question, a.kind) == (question.id, "mistake")]
        for source in [] if isinstance(question, Choice) else [exam.blank(question), *wrong[:1]]:
            replaced = {answer_id(question): source}
            namespace, cells = exam.run(0, replaced), list((exam.cells | replaced).values())
            for other in exam.questions.values():
                verdict = judge(
                    other.id, exam.papers[0], collect(other.id, exam.handout(0), namespace, retry=False)
                )
                if other is not question and not full(verdict):
                    report = json.loads(json.dumps(collect(other.id, exam.handout(0), namespace, cells)))
                    if not full(verdict := judge(other.id, exam.papers[0], report)):
                        faults.append(f"a slip in {question.id} costs marks in {other.id}: {verdict.message}")
    no_faults(faults)


def test_the_solution_passes_its_own_checks(exam):
    printed = exam.solved[1]
    marks = exam.assignment.marks
    assert f"{marks:g} of {marks:g} marks on the practice inputs" in printed
    no_faults(line for line in printed.splitlines() if re.search("could not|stands in here|[✗◐○]", line))


def test_a_fresh_release_runs_calmly_to_the_end(exam):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        run_all(code_cells(exam.release).values())
    assert f"0 of {exam.assignment.marks:g} marks on the practice inputs" in printed.getvalue()
    no_faults(line for line in printed.getvalue().splitlines() if re.search("could not|[✗◐✓]", line))


def squeezed(text):
    return re.sub(r"\s", "", text)


def solution_lines(source):
    """The lines of a solution that are long enough to be its own."""
    regions = re.findall(r"### BEGIN SOLUTION(.*?)### END SOLUTION", source, re.DOTALL)
    lines = {squeezed(line.partition("#")[0]) for region in regions for line in region.splitlines()}
    return {line for line in lines if len(line) >= 24}


def holders_of_a_solution(exam, texts):
    for question in exam.questions.values():
        lines = solution_lines(exam.solution(question))
        for name, text in texts.items():
            if 2 * len(found := [line for line in lines if line in text]) > len(lines):
                yield f"{name} holds the solution of {question.id}: {found}"


def test_neither_release_nor_install_holds_a_solution(exam):
    released = "\n".join(source_of(cell) for cell in exam.release["cells"])
    assert not re.search(r"BEGIN (SOLUTION|HIDDEN|MARK)|\.grade\(|Rubric", released)
    module = Path(inspect.getfile(Paper)).with_name("activities") / f"a{exam.name.replace('-', '_')}.py"
    texts = {"the release": squeezed(released), module.name: squeezed(module.read_text(encoding="utf-8"))}
    no_faults(holders_of_a_solution(exam, texts))


@cache
def pages():
    return {path.stem: path.read_text(encoding="utf-8") for path in book_dir().glob("[!_]*/*.md")}


@cache
def functions_of_the_book():
    """Each page's code, cut down to its functions that draw nothing."""
    found = {}
    for page, text in pages().items():
        for block in re.findall(
            r"^`{3,}(?:\{code-cell\}|python)[^\n]*\n(.*?)^```", text, re.MULTILINE | re.DOTALL
        ):
            code = re.sub(r"\A---\n.*?\n---\n|\A(:[^\n]*\n)+", "", block, flags=re.DOTALL)
            with contextlib.suppress(SyntaxError):
                for node in ast.parse(code).body:
                    if isinstance(node, ast.FunctionDef) and not re.search(
                        r"\b(plt|plots|ax)\b", ast.unparse(node)
                    ):
                        found.setdefault(page, []).append(node)
    return found


def test_no_solution_can_be_pasted_from_the_book(exam):
    faults = list(holders_of_a_solution(exam, {page: squeezed(text) for page, text in pages().items()}))
    for question in (question for question in exam.questions.values() if isinstance(question, Function)):
        wanted = len(parameters(question.answer))
        for page, functions in functions_of_the_book().items():
            for node in functions:
                if len(node.args.args) - len(node.args.defaults) <= wanted <= len(node.args.args):
                    source = "\n".join([*map(ast.unparse, functions), f"{question.name} = {node.name}"])
                    with contextlib.suppress(NameError):  # a default argument from the page's other cells
                        if exam.verdict(question, source, 0, seconds=1).score:
                            faults.append(f"{node.name} of {page}, pasted, earns marks in {question.id}")
    no_faults(faults)


def test_the_sections_to_reread_exist(exam):
    labels = {item.section for q in exam.questions.values() for item in (q, *q.mistakes) if item.section}
    no_faults(
        f"the book has no ({label})="
        for label in sorted(labels)
        if f"\n({label})=" not in "\n" + pages().get(Path(find_section(label).page).name, "")
    )


def test_the_notebook_states_what_is_graded(exam):
    by_cell = {question.grade_id: question for question in exam.questions.values()}
    graded, prose, total = [], "", 0
    for cell in exam.source["cells"]:
        role = cell["metadata"].get("nbgrader", {})
        if role.get("grade"):
            stated = re.findall(r"^#+ .*\(([\d.]+) marks?\b", prose, re.MULTILINE)
            assert stated[-1:] == [f"{role['points']:g}"], f"no heading states the marks of {cell['id']}"
            if question := by_cell.get(role["grade_id"]):
                assert (role["points"], source_of(cell)) == (question.marks, check_source(question))
                assert question.name in prose, f"the text before {question.id} does not name {question.name}"
                for marks in question.parts.values():
                    assert re.search(rf"\b{marks:g} (marks? )?for\b", prose), (
                        f"{question.id}: say '{marks:g} for ...'"
                    )
                if isinstance(question, Function) and question.by_hand:
                    assert "yourself" in prose, f"{question.id}: say 'write it yourself'"
            else:
                assert role["solution"] and source_of(cell).startswith("Rubric"), (
                    "a written answer needs its Rubric"
                )
            graded.append(role["grade_id"])
            prose, total = "", total + role["points"]
        elif cell["cell_type"] == "markdown":
            prose += source_of(cell) + "\n"
    assert [name for name in graded if name in by_cell] == list(by_cell)
    assert 5 <= len(by_cell) <= 10 and 1 <= len(graded) - len(by_cell) <= 2
    assert 60 <= exam.assignment.minutes <= 120
    assert f"{total:g} marks" in source_of(exam.source["cells"][0]), (
        f"the first cell should say '{total:g} marks'"
    )
    assert source_of(exam.source["cells"][-1]) == f'summary("{exam.assignment.key}")'
    assert any("<details>" in source_of(cell) for cell in exam.source["cells"]), "no folded hint"


def test_function_signatures_are_those_of_the_questions(exam):
    for question in exam.questions.values():
        if isinstance(question, Function):
            assert parameters(exam.solved[0][question.name]) == parameters(question.answer), question.id
        elif isinstance(question, Value):
            assert set(parameters(question.answer)) <= set(exam.papers[0].data), question.id
