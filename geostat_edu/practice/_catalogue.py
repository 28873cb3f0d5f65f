"""Finding assignments and questions: the course's own, loaded when first asked for, and an instructor's."""

import hashlib
import importlib
import pkgutil
import sys
from dataclasses import replace
from os import PathLike
from pathlib import Path
from types import ModuleType

from . import activities
from ._questions import Assignment, Question

_loaded: dict[str, Assignment] = {}


def _built_in() -> dict[str, str]:
    """Each assignment's name, with that of its module."""
    modules = (module.name for module in pkgutil.iter_modules(activities.__path__))
    return {name[1:].replace("_", "-"): name for name in modules if name.startswith("a")}


def assignment_names() -> list[str]:
    """The names of all assignments, in order."""
    return sorted({*_built_in(), *(found.name for found in _loaded.values())})


def _find(key: str) -> Assignment | None:
    if key not in _loaded:
        for name, module in _built_in().items():
            if name.partition("-")[0] == key:
                _loaded[key] = importlib.import_module(f"{activities.__name__}.{module}").ASSIGNMENT
    return _loaded.get(key)


def get_assignment(name: str) -> Assignment:
    """The assignment with this name ("07-kriging-by-hand") or key ("07")."""
    found = _find(str(name).partition("-")[0])
    if found is None or name not in (found.name, found.key):
        raise LookupError(f"There is no assignment {name!r}. There are: {', '.join(assignment_names())}.")
    return found


def get_question(question_id: str) -> Question:
    """The question with this id, such as "07.variance"."""
    questions = get_assignment(str(question_id).partition(".")[0]).questions
    for question in questions:
        if question.id == question_id:
            return question
    known = ", ".join(question.id for question in questions)
    raise LookupError(f"There is no question {question_id!r}. There are: {known}.")


def load_questions(path: str | PathLike[str]) -> Assignment:
    """Run an instructor's Python file and register its `ASSIGNMENT`.

    If an assignment already has that name, the file's questions replace those with the same ids and the
    others follow at the end.
    """
    source = Path(path).read_text(encoding="utf-8-sig")
    # Named after its text, so that a copy in another process can unpickle the callables of its cases.
    module = ModuleType("geostat_questions_" + hashlib.sha256(source.encode()).hexdigest()[:16])
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(source, str(path), "exec"), module.__dict__)
    added = getattr(module, "ASSIGNMENT", None)
    if not isinstance(added, Assignment):
        raise ValueError(f"{path} must define ASSIGNMENT = Assignment(...).")
    if existing := _find(added.key):
        if existing.name != added.name:
            raise ValueError(
                f"{added.name} and {existing.name} both begin with {added.key!r}: rename the first."
            )
        merged = {question.id: question for question in (*existing.questions, *added.questions)}
        added = replace(existing, questions=tuple(merged.values()), data=added.data or existing.data)
    _loaded[added.key] = added
    return added
