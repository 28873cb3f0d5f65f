import pytest

from geostat_edu.practice import _catalogue, _student, begin_grading
from geostat_edu.practice._guards import repeatable

# Cells to paste into notebooks, and an instructor's file: not modules to import.
collect_ignore = ["answers", "toy_questions.py"]


@pytest.fixture(autouse=True)
def _leave_no_trace(monkeypatch):
    monkeypatch.setattr(_catalogue, "_loaded", dict(_catalogue._loaded))
    monkeypatch.setattr(_student, "_passed", {})
    with repeatable(0):
        yield
        begin_grading(None)
    _student._local_paper.cache_clear()
