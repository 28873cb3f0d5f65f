"""Graded questions. One declaration serves a student's `check`, plain nbgrader, and `geostat-grade`.

In a notebook: `my_data`, `check`, `stand_ins`, `summary`. To declare questions: `Assignment`, `Function`,
`Value`, `Choice`, `Mistake`, `laws`. To grade: draw a `Paper`, `collect` the answers to its `Handout` where
the student's code runs, then `judge` them.
"""

from . import laws
from ._catalogue import assignment_names, get_assignment, get_question, load_questions
from ._collect import collect
from ._judge import Verdict, judge
from ._paper import Handout, Paper, fresh_generator, student_seed
from ._questions import FALSE_FAILURE, Assignment, Choice, Function, Mistake, Question, Value
from ._sections import Section, find_section
from ._student import begin_grading, check, grade, my_data, stand_ins, summary

__all__ = [
    "FALSE_FAILURE",
    "Assignment",
    "Choice",
    "Function",
    "Handout",
    "Mistake",
    "Paper",
    "Question",
    "Section",
    "Value",
    "Verdict",
    "assignment_names",
    "begin_grading",
    "check",
    "collect",
    "find_section",
    "fresh_generator",
    "get_assignment",
    "get_question",
    "grade",
    "judge",
    "laws",
    "load_questions",
    "my_data",
    "stand_ins",
    "student_seed",
    "summary",
]
