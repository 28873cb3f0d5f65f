"""The builder, on small books made for the purpose."""

import shutil

import pytest

from geostat_edu._book import BookError, build, page_review, runner
from geostat_edu._book.pages import page_paths
from geostat_edu._book.staging import figure_html
from geostat_edu._book.stated import Statements
from geostat_edu._course import book_dir
from tests.book.material import PAGES, cell, write_page

CHECK = ":tags: [remove-cell]"
ALT = ":alt: A figure that is here only to be tested."
IMPORTS = cell("import matplotlib.pyplot as plt\nimport numpy as np\nfrom geostat_edu.explore import explore")


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "source"
    shutil.copytree(book_dir() / "_static", folder / "_static")
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(book_dir() / name, folder)
    write_page(folder, "# Home\n", "index.md")
    return folder


def run(tmp_path, text):
    return runner.run_page(write_page(tmp_path, text), tmp_path, tmp_path / "frames")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["", "notes.txt", "source", "source/site"])
def test_refuses_a_folder_that_is_not_its_own(tmp_path, source, name):
    (tmp_path / "notes.txt").write_text("mine", encoding="utf-8")
    before = contents(tmp_path)
    with pytest.raises(BookError, match="Choose a"):
        build(tmp_path / name, source=source)
    assert contents(tmp_path) == before


def test_pages_are_chosen_by_number_letter_or_name():
    chosen = page_paths(book_dir(), ["C", "9", "09-ordinary-kriging.md"])
    assert [path.stem for path in chosen] == ["09-ordinary-kriging", "c-notation"]
    with pytest.raises(BookError, match="No page is called 99"):
        page_paths(book_dir(), ["99"])


@pytest.mark.slow
def test_a_warning_fails_every_time_and_spares_the_last_site(tmp_path, source):
    out, name = tmp_path / "my site", "kriging/01-trial.md"
    write_page(source, "# Trial\n" + cell("open('litter.txt', 'w').close()\nprint(6 * 7)"), name)
    write_page(source, "# Other\n", "kriging/02-other.md")
    before = contents(source)
    assert build(out, source=source) == out / "index.html"
    assert contents(source) == before
    good = (out / "kriging/01-trial.html").read_text(encoding="utf-8")
    assert ">42" in good
    (out / "CNAME").write_text("mine", encoding="utf-8")

    write_page(source, "# Trial\n\n### A level was skipped\n", name)
    for _ in range(2):
        with pytest.raises(BookError, match=r"01-trial.*Non-consecutive header"):
            build(out, source=source)
    assert (out / "kriging/01-trial.html").read_text(encoding="utf-8") == good

    (source / name).unlink()
    build(out, source=source)
    assert sorted(path.stem for path in out.glob("[ck]*/*")) == ["02-other", "02-other"]
    assert (out / "CNAME").read_text(encoding="utf-8") == "mine"


@pytest.mark.slow
def test_cache_follows_the_page_the_engine_and_the_frames(tmp_path, monkeypatch):
    text = IMPORTS + cell("plt.plot([1, 2])", ALT)

    def executed():
        lines = []
        runner.run_pages([write_page(tmp_path, text)], tmp_path, tmp_path / "f", tmp_path / "c", lines.append)
        return "unchanged" not in lines[0]

    monkeypatch.setattr(runner, "engine_key", lambda: "one engine")
    assert executed() and not executed()
    text += "More prose.\n"
    assert executed()
    next(tmp_path.glob("f/*/*.webp")).unlink()
    assert executed()
    monkeypatch.setattr(runner, "engine_key", lambda: "another")
    assert executed() and not executed()


def test_engine_key_covers_source_and_data(tmp_path):
    keys = {runner.engine_key(tmp_path)}
    for name, content in [
        ("kriging/a.py", "1"),
        ("kriging/a.py", "2"),
        ("data/b.csv", "1"),
        ("data/b.csv", "2"),
    ]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content, encoding="utf-8")
        keys.add(runner.engine_key(tmp_path))
    assert len(keys) == 5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (cell("np.log(0)"), "RuntimeWarning: divide by zero"),
        (cell("import logging\nlogging.warning('font not found')"), "font not found"),
        (cell("secret = 1", CHECK) + cell("secret"), "NameError"),
        (cell("explore(lambda a, b: plt.plot([a, b]), a=range(7), b=range(6))", ALT), "42 frames"),
        ("It is 2.5.\n" + cell("stated('2.5', 2.56)", CHECK), "2.5 is stated, but the code gives 2.56"),
    ],
    ids=["warning", "logged warning", "name from a check", "too many frames", "wrong number"],
)
def test_page_fails_on(tmp_path, text, message):
    assert message in run(tmp_path, IMPORTS + text)["error"]


@pytest.mark.slow
def test_review_sees_what_is_wrong_with_figures(tmp_path):
    explorer = "top = 1\nexplore(lambda a, b: plt.plot([0, a * top]), a=[1, 2], b=[1, 2])"
    image = "plt.imshow(np.arange(9).reshape(3, 3))\nplt.title('long ' * 40);"
    result = run(tmp_path, IMPORTS + cell(explorer, ALT) + cell(image) + cell("top = 2\ntop"))
    assert result["error"] == ""
    assert list(result["outputs"].values())[-1] == [{"kind": "text", "text": "2\n"}]
    for expected in [
        "no x label",
        "no y label",
        "y axis of panel 1 moves",
        "slider b changes nothing",
        "a name that a later cell changes",
        "no colour bar",
        "runs off the figure",
        "a cell with :alt: makes one figure",
    ]:
        assert expected in "\n".join(result["problems"])
    assert "slider a" not in "\n".join(result["problems"])


@pytest.mark.parametrize(
    ("text", "values", "holds"),
    [
        ("14.41", [14.4137], True),
        ("14.41", [14.4151], False),
        ("14.41", [float("nan")], False),
        ("14.4", [14.4137], False),
        ("−0.50 3,103", [-0.498, 3103], True),
        ("0.50", [-0.498], False),
        ("0.50 3,103", [0.5], False),
        ("7.7", [7.7], False),
    ],
)
def test_stated_numbers_match_both_code_and_prose(tmp_path, text, values, holds):
    prose = r"It is $\sigma=14.41$, or −0.50 in $3{,}103$ cells."
    page = write_page(tmp_path, "Far off, 7.7." + cell("", CHECK) + prose + cell("", CHECK))
    statements = Statements(page)
    statements.cell = page.cells[-1]
    statements.stated(text, *values)
    assert (statements.errors == []) == holds


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("## Summary", "## End", '"## Summary" is missing'),
        ("**Try** raising", "Raise", "needs **Try**"),
        (":class: dropdown", "", "no solution with :class: dropdown"),
        ('stated("2.5", answer.variance)\nassert', "", "needs a test"),
        ("(ch09-map)=", "(map)=", "must start with ch09-"),
        ("{eq}`ch09-eq-sum`", "{numref}`ch09-eq-sum`", "cannot show the role {numref}"),
        ("(ch09-eq-sum)\n\n", "(ch09-eq-sum)\n", "needs a blank line"),
        ("When the Meuse", "word " * 2000, "words; a chapter has"),
    ],
)
def test_review_sees_what_is_wrong_with_a_chapter(tmp_path, old, new, expected):
    def problems(text):
        page = write_page(tmp_path, text, "part/09-trial.md")
        outputs = {
            str(c.line): [{"kind": "explorer"}] for c in page.cells if c.is_code and "explore(" in c.text
        }
        return "\n".join(page_review.problems(page, {"problems": [], "outputs": outputs}))

    text = next(page for page in PAGES if page.number == "9").path.read_text(encoding="utf-8")
    assert problems(text) == ""
    assert expected in problems(text.replace(old, new))


@pytest.mark.parametrize(
    "text", ["```{code-cell}\n1\n", cell("1", ":tags: [hide]"), cell("1", ":caption: x")]
)
def test_a_malformed_cell_is_located(tmp_path, text):
    with pytest.raises(BookError, match=r"01-trial\.md:\d"):
        write_page(tmp_path, text)


def test_frames_start_at_the_sliders_and_text_stays_text():
    sliders = [
        {"label": "a<b", "texts": ["x", 'y"'], "start": 1},
        {"label": "c", "texts": [*"uvw"], "start": 1},
    ]
    html = figure_html({"frames": [*"012345"], "size": (9, 9), "sliders": sliders}, "f/", '"><i>', "n")
    assert 'src="f/4"' in html
    assert "a<b" not in html and "<i>" not in html and '="y""' not in html
