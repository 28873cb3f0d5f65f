"""Lines a student's notebook up with the released one, and undoes the accidents. It works on a copy."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from .assignment import Assignment, Role, role_of
from .notebooks import Cell


@dataclass
class Step:
    """A cell of the repaired notebook."""

    cell: Cell
    released: Cell | None = None
    """The released cell that it stands for."""
    position: int | None = None
    """Its place in the student's file, counting from 1."""
    instead: list[str] | None = None
    """Code to run in its place, quietly."""

    @property
    def role(self) -> Role:
        return role_of(self.released) if self.released else Role.FREE

    @property
    def untouched(self) -> bool:
        if self.released is None or not self.cell.essence:
            return self.released is not None
        if self.role is Role.ANSWER:
            return self.cell.does_the_same_as(self.released)
        return self.cell.essence == self.released.essence


def repair(assignment: Assignment, cells: list[Cell]) -> tuple[list[Step], list[str]]:
    """The cells to run, with each tracked cell of the release exactly once, and what was mended."""
    steps = [Step(cell, position=index) for index, cell in enumerate(cells, 1)]
    notes: list[str] = []
    _match_by_metadata(assignment.cells, steps, notes)
    labelled = sum(step.released is not None for step in steps)
    _match_by_content(assignment.cells, steps)
    if sum(step.role is not Role.FREE for step in steps) > labelled:
        notes.append("Cells had lost the labels that grading uses, and were recognised by their content.")
    steps = _restore_changed(steps, notes)
    _restore_deleted(assignment.cells, steps, notes)
    for index, step in enumerate(steps):
        if step.role is Role.ANSWER and step.untouched:
            _find_code_answer(steps, index, notes)
        elif step.role is Role.WRITTEN and step.untouched and step.cell.kind == "markdown":
            _find_written_answer(steps, index, notes)
    return steps, notes


def _match_by_metadata(released: list[Cell], steps: list[Step], notes: list[str]) -> None:
    for original in released:
        copies = [step for step in steps if original.grade_id and step.cell.grade_id == original.grade_id]
        if not copies:
            continue
        # Of an answer the last copy with work in it counts, and of anything else an unchanged one.
        is_answer = role_of(original) in (Role.ANSWER, Role.WRITTEN)
        fitting = [step for step in copies if (step.cell.essence in (original.essence, "")) != is_answer]
        kept = (fitting or copies)[-1]
        kept.released = original
        if len(copies) > 1:
            places = " and ".join(str(step.position) for step in copies[:5])
            notes.append(f"Cells {places} were copies of one cell, and were graded as one.")
        for step in copies:
            if step is not kept and step.cell.essence == original.essence:
                step.instead = []


def _match_by_content(released: list[Cell], steps: list[Step]) -> None:
    def pair(fits: Callable[[Cell, Cell], bool], *, in_place: bool) -> None:
        for index, original in enumerate(released):
            if any(step.released is original for step in steps):
                continue
            start, end = _gap(released, steps, index) if in_place else (0, len(steps))
            for step in steps[start:end]:
                if step.released is None and step.instead is None and fits(original, step.cell):
                    step.released = original
                    break

    sources = [cell.essence for cell in released]
    pair(lambda old, new: bool(old.id) and old.id == new.id and old.kind == new.kind, in_place=False)
    pair(lambda old, new: old.essence == new.essence and sources.count(old.essence) == 1, in_place=False)
    pair(lambda old, new: old.essence == new.essence, in_place=True)
    pair(lambda old, new: role_of(old) is Role.ANSWER and bool(old.names & new.names), in_place=True)
    pair(lambda old, new: role_of(old) is Role.TEST and old.questions == new.questions != [], in_place=True)
    pair(lambda old, new: role_of(old) is Role.FREE and old.essence[:40] == new.essence[:40], in_place=True)
    answers = (Role.ANSWER, Role.WRITTEN)
    pair(
        lambda old, new: role_of(old) in answers and old.kind == new.kind and bool(new.essence), in_place=True
    )
    for step in steps:
        is_spare_stub = any(
            role_of(old) is Role.ANSWER and old.essence == step.cell.essence for old in released
        )
        if step.released is None and is_spare_stub:
            step.instead = []


def _gap(released: list[Cell], steps: list[Step], index: int) -> tuple[int, int]:
    """The steps between the nearest recognised neighbours of a released cell."""
    places = {id(step.released): place for place, step in enumerate(steps)}
    before = [places[id(cell)] + 1 for cell in released[:index] if id(cell) in places]
    start = before[-1] if before else 0
    after = [places[id(cell)] for cell in released[index + 1 :] if places.get(id(cell), -1) >= start]
    return start, after[0] if after else len(steps)


def _restore_changed(steps: list[Step], notes: list[str]) -> list[Step]:
    restored = []
    for step in steps:
        original = step.released
        if original is None or step.role is Role.FREE:
            restored.append(step)
        elif step.role in (Role.ANSWER, Role.WRITTEN):
            if step.cell.kind != original.kind:
                notes.append(
                    f"Cell {step.position} had been changed from {original.kind}, and was changed back."
                )
            restored.append(replace(step, cell=replace(step.cell, kind=original.kind)))
        elif step.cell.essence == original.essence:
            restored.append(replace(step, cell=original))
        else:
            kind = "test" if step.role is Role.TEST else "read-only"
            notes.append(f"Cell {step.position}, a {kind} cell, had been edited. The original was put back.")
            # The edit may hold an import or an answer, so it runs too, but where it cannot undo the original.
            pair = [Step(step.cell, position=step.position), replace(step, cell=original)]
            restored += reversed(pair) if step.role is Role.TEST else pair
    return restored


def _restore_deleted(released: list[Cell], steps: list[Step], notes: list[str]) -> None:
    deleted = []
    for index, original in enumerate(released):
        if role_of(original) is Role.FREE or any(step.released is original for step in steps):
            continue
        start, end = _gap(released, steps, index)
        steps.insert(end if role_of(original) is Role.TEST else start, Step(original, original))
        deleted.append(original.grade_id)
    if deleted:
        named = ", ".join(deleted[:4]) + (f" and {len(deleted) - 4} more" if len(deleted) > 4 else "")
        notes.append(f"Missing cells were put back: {named}.")


def _find_code_answer(steps: list[Step], index: int, notes: list[str]) -> None:
    """An unanswered cell must not overwrite an answer given above, and one given below is needed here."""
    stub = steps[index]
    assert stub.released is not None
    holders = [
        place
        for place, step in enumerate(steps)
        if not step.untouched
        and step.instead is None
        and (step.cell.names - (step.released.names if step.released else set())) & stub.released.names
    ]
    if not holders:
        return
    names = ", ".join(sorted(stub.released.names & steps[holders[-1]].cell.names))
    above = [place for place in holders if place < index]
    if stub.released.names <= {name for place in above for name in steps[place].cell.names}:
        stub.instead = []
    else:  # The stub may also define something that the answer uses.
        stub.instead = [stub.cell.source, *(steps[place].cell.source for place in above or holders)]
    notes.append(f"{names} was answered outside its own cell, in cell {steps[holders[-1]].position}.")


def _find_written_answer(steps: list[Step], index: int, notes: list[str]) -> None:
    for direction in (1, -1):
        place = index + direction
        while 0 <= place < len(steps) and steps[place].released is None:
            step = steps[place]
            if step.cell.kind != "code" and step.cell.essence and step.instead is None:
                steps[index].cell = replace(step.cell, kind="markdown")
                step.cell = Cell("markdown", "")
                notes.append(f"A written answer was found in cell {step.position}, beside its own cell.")
                return
            place += direction
