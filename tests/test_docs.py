import re
from pathlib import Path

import pytest

import geostat_edu as ge

ROOT = Path(__file__).parents[1]
ENGINE = (ROOT / "docs" / "engine.md").read_text(encoding="utf-8")


def test_the_engine_example_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", ENGINE, re.DOTALL)[1], names)
    assert names["draws"].shape == (20, *names["result"].estimate.shape)


def test_the_engine_page_lists_real_names():
    table = ENGINE.split("## What there is")[1].split("The pictures")[0]
    assert set(re.findall(r"`(\w+)`", table)) <= set(ge.__all__)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    links = re.findall(r'(?:\]\(|src=")([\w./-]+)[#)"]', prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
