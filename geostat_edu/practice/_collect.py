"""Step two, inside the sandbox: call the student's answer and report plain JSON data."""

import contextlib
import copy
import dis
import traceback
from collections.abc import Callable, Iterator, Sequence
from types import FunctionType
from typing import Any

from ._catalogue import get_assignment, get_question
from ._guards import EngineWatch, OutOfTime, quiet, repeatable, time_limit
from ._paper import Handout, stack
from ._plain import encode
from ._questions import Case, Function, Question, Value, apply, parameters
from ._replay import lineage, reach

Namespace = dict[str, Any]
Report = dict[str, Any]

_IDLE_OPERATIONS = {"NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST"}


def is_blank(answer: Any) -> bool:
    """Whether an answer is still as it was released: None, or a function with an empty body."""
    if isinstance(answer, FunctionType):
        steps = (step for step in dis.get_instructions(answer) if step.opname != "RESUME")
        return all(step.opname in _IDLE_OPERATIONS and step.argval is None for step in steps)
    return answer is None or answer is Ellipsis


def can_stand_in(question: Question) -> bool:
    if isinstance(question, Value):
        return not any(name.startswith("_") for name in parameters(question.answer))
    return isinstance(question, Function)


def stand_in(question: Question, data: Case) -> Any:
    """The engine's version of an answer."""
    if isinstance(question, Value):
        return apply(question.answer, copy.deepcopy(data))

    def standing_in(*arguments: Any, **keywords: Any) -> Any:
        return question.answer(*arguments, **keywords)

    return standing_in


def collect(
    question_id: str,
    handout: Handout,
    namespace: Namespace,
    cells: Sequence[str] = (),
    *,
    retry: bool = True,
    seconds: float | None = 10,
) -> Report:
    """What the answer in `namespace` gives on the handout, as data that `json.dumps` accepts.

    If the answer builds on earlier ones and `retry` is set, it is tried again with the engine's standing in
    for them. A value is computed again from `cells`, the Python source of the cells that were run, in order.
    Each try has `seconds`. The namespace is left as it was, and only KeyboardInterrupt gets out.
    """
    question = get_question(question_id)
    report = {"own": attempt(question, handout, lambda: namespace.get(question.name), seconds)}
    return report | (second_try(question, handout, namespace, cells, seconds) if retry else {})


def second_try(
    question: Question, handout: Handout, namespace: Namespace, cells: Sequence[str], seconds: float | None
) -> Report:
    questions = list(get_assignment(question.key).questions)
    earlier = {other.name: other for other in questions[: questions.index(question)] if can_stand_in(other)}
    if isinstance(question, Value):
        statements, read = lineage([question.name], cells, namespace, earlier)
    else:
        statements, read = [], reach([question.name], namespace, earlier)
    used = [name for name in earlier if name in read]
    if not used:
        return {}

    def recompute() -> Any:
        right = {name: stand_in(earlier[name], handout.data) for name in used}
        namespace.update(right)
        if statements:
            namespace.pop(question.name, None)
        for statement in statements:
            # As in the notebook, a statement that fails does not stop the cells after it.
            with contextlib.suppress(Exception):
                exec(statement.code, namespace)
            namespace.update(right)
        return namespace.get(question.name)

    with _restored(namespace):
        return {"helped": attempt(question, handout, recompute, seconds), "stand_ins": used}


@contextlib.contextmanager
def _restored(namespace: Namespace) -> Iterator[None]:
    before = dict(namespace)
    try:
        yield
    finally:
        for name in namespace.keys() - before.keys():
            del namespace[name]
        namespace.update(before)


def attempt(question: Question, handout: Handout, fetch: Callable[[], Any], seconds: float | None) -> Report:
    """One try: `results`, one for each case, unless it is `blank`, has an `error` or used the `engine`."""
    results: list[Any] = []
    outcome: Report = {"results": results}
    with quiet() as printed, repeatable(handout.entropy):
        try:
            with time_limit(seconds):
                answer = fetch()
                if is_blank(answer):
                    outcome["blank"] = True
                elif not isinstance(question, Function):
                    results.append(encode(question.read(answer) if question.read else answer))
                elif not callable(answer):
                    outcome["error"] = (
                        f"{question.name} should be a function, and is of type {type(answer).__name__}"
                    )
                else:
                    for arguments in handout.calls[question.id]:
                        result, engine = _call(question, answer, arguments)
                        if engine:
                            outcome["engine"] = engine
                            break
                        results.append(encode(result))
        except NotImplementedError:
            outcome["blank"] = True
        except OutOfTime:
            outcome["error"] = f"it was still running after {seconds:g} seconds"
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            outcome["error"] = describe_error(error)
    return outcome | {"printed": printed.getvalue()}


def _call(question: Function, function: Any, arguments: tuple[Any, ...]) -> tuple[Any, str | None]:
    """The function's result, and the name of what it used of the engine against the rule."""
    # Copies, so that an answer that changes its inputs harms neither a later call nor the verdict.
    arguments = copy.deepcopy(arguments)
    draws = []
    watch = EngineWatch([*question.allow, "standing_in"], arguments)
    for repeat in range(question.repeats or 1):
        given = [item.copy() if type(item).__name__ in ("ndarray", "list") else item for item in arguments]
        # Watching is slow, and a function that leans on the engine does so from its first call.
        result = watch.call(function, given) if question.by_hand and repeat == 0 else function(*given)
        if watch.called or result is None:
            return None, watch.called
        draws.append(question.read(result) if question.read else result)
    return stack(draws) if question.repeats else draws[0], None


def describe_error(error: BaseException) -> str:
    """The error, with the last line of the student's own code that it came through."""
    text = traceback.format_exception_only(error)[-1].strip()[:300]
    frames = [
        summary
        for (frame, _), summary in zip(
            traceback.walk_tb(error.__traceback__), traceback.extract_tb(error.__traceback__), strict=False
        )
        if frame.f_globals.get("__name__") == "__main__" and summary.line
    ]
    return f"{text} (at `{str(frames[-1].line)[:160]}`)" if frames else text
