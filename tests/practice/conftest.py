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


def pytest_terminal_summary(terminalreporter):
    """Report the share of the solutions' mutants that the questions caught."""
    reports = terminalreporter.getreports("passed") + terminalreporter.getreports("failed")
    counts = [value for report in reports for name, value in report.user_properties if name == "mutants"]
    if counts:
        terminalreporter.section("mutants of the solutions that lose marks")
        total = ("all", sum(row[1] for row in counts), sum(row[2] for row in counts))
        for name, caught, count in [*sorted(map(tuple, counts)), total]:
            terminalreporter.line(f"{name:32}{caught:4} of {count:4}  {caught / max(count, 1):6.1%}")
