"""Reading answers/NAME.py: other right answers and wrong ones, each a replacement for an answer cell."""

import re
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).with_name("answers")
KINDS = ("right", "mistake", "wrong", "still-right")


@dataclass(frozen=True)
class Answer:
    question: str
    kind: str
    name: str
    source: str


def read_answers(assignment):
    """The blocks headed `# %% QUESTION KIND NAME`, in order."""
    text = (FOLDER / f"{assignment}.py").read_text(encoding="utf-8")
    pieces = re.split(r"^# %% (.*)$", text, flags=re.MULTILINE)
    answers = []
    for heading, source in zip(pieces[1::2], pieces[2::2], strict=True):
        question, kind, *name = heading.split()
        if kind not in KINDS:
            raise ValueError(f"In '# %% {heading}', the kind must be one of {KINDS}.")
        answers.append(Answer(question, kind, " ".join(name), source.strip()))
    return answers
