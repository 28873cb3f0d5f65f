import json
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def gstat():
    """What R's gstat returns; reference/README.md describes each key."""
    return json.loads((Path(__file__).parent / "reference" / "gstat.json").read_text(encoding="utf-8"))


def pytest_terminal_summary(terminalreporter):
    """Report the share of the solutions' mutants that the questions caught."""
    reports = terminalreporter.getreports("passed") + terminalreporter.getreports("failed")
    counts = [value for report in reports for name, value in report.user_properties if name == "mutants"]
    if counts:
        terminalreporter.section("mutants of the solutions that lose marks")
        total = ("all", sum(row[1] for row in counts), sum(row[2] for row in counts))
        for name, caught, count in [*sorted(map(tuple, counts)), total]:
            terminalreporter.line(f"{name:32}{caught:4} of {count:4}  {caught / max(count, 1):6.1%}")
