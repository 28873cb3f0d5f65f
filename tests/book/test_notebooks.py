"""Pages as plain notebooks, and the generated reference."""

import ast
import inspect
import re
import subprocess
import sys

import nbformat
import pytest

import geostat_edu as ge
from geostat_edu._book.markup import for_notebook, for_site
from geostat_edu._book.notebooks import to_notebook
from geostat_edu._book.pages import Book, BookError
from geostat_edu._book.reference import markdown, reference
from tests.book.material import PAGES, cell, write_page


@pytest.fixture(scope="module")
def book():
    return Book(PAGES)


@pytest.mark.parametrize("page", PAGES[1:], ids=lambda page: page.path.stem)
def test_notebook_has_the_code_that_the_build_ran_and_no_myst(page, book):
    notebook = to_notebook(page, book)
    nbformat.validate(notebook)
    code = [ast.dump(ast.parse(c["source"])) for c in notebook["cells"] if c["cell_type"] == "code"]
    assert code == [ast.dump(ast.parse(c.text)) for c in page.cells if c.is_code and not c.is_check]
    prose = "\n".join(c["source"] for c in notebook["cells"] if c["cell_type"] == "markdown")
    assert prose.startswith(f"# {page.number}. ")
    assert re.findall(r"(?m)^\s*:::.*|\{\w+\}`.*|^\([\w-]+\)=|^:(?:label|class):|\$\$ *\(", prose) == []
    assert prose.count("<details") == prose.count("</details>")


@pytest.fixture
def two_pages(tmp_path):
    first = write_page(tmp_path, "(ch01)=\n# One\n\n(ch01-part)=\n## A part\n\n$$\na = b\n$$ (ch01-eq)\n")
    second = write_page(tmp_path, "(app-b)=\n# Two\n", "more/b-two.md")
    return first, second, Book([first, second])


def test_references_become_links(two_pages):
    _, second, book = two_pages
    text = "{ref}`ch01` and {ref}`ch01` hold {ref}`ch01-part`, {ref}`it <ch01-part>`, {eq}`ch01-eq`."
    assert for_notebook(text, second, book) == (
        "[Chapter 1](01-trial.ipynb) and [chapter 1](01-trial.ipynb) hold "
        "[A part](01-trial.ipynb#cell-id=ch01-part), [it](01-trial.ipynb#cell-id=ch01-part), "
        "[(1.1)](01-trial.ipynb)."
    )


def test_sections_start_cells_and_equations_keep_their_numbers(two_pages):
    first, _, book = two_pages
    cells = {c["id"]: c["source"] for c in to_notebook(first, book)["cells"]}
    assert cells == {"ch01": "# 1. One", "ch01-part": "## A part\n\n$$\na = b\n\\tag{1.1}\n$$"}


def test_boxes_nest(two_pages):
    first, _, book = two_pages
    text = "::::{admonition} Trap\n:class: warning\n\n:::{dropdown} a < b\nInside\n:::\n::::"
    assert " ".join(for_notebook(text, first, book).split()) == (
        '<blockquote> **Trap** <details style="margin-bottom: 1em"> '
        "<summary><b>a &lt; b</b></summary> Inside </details> </blockquote>"
    )


@pytest.mark.parametrize("role", ["{ref}`ch07`", "{eq}`ch01-lost`", "{activity}`99-lost`"])
def test_only_a_partial_build_tolerates_a_reference_to_nothing(two_pages, role):
    first, _, book = two_pages
    assert "`" not in for_site(f"See {role}.", first, book, [], partial=True)
    with pytest.raises(BookError, match=role.split("`")[1]):
        for_site(f"See {role}.", first, book, [], partial=False)


def test_a_label_cannot_be_used_twice(two_pages, tmp_path):
    other = write_page(tmp_path, "$$\nx\n$$ (ch01-eq)\n", "part/02-other.md")
    with pytest.raises(BookError, match=r"ch01-eq is already used in 01-trial\.md"):
        Book([two_pages[0], other])


def test_a_figure_does_not_print_its_axes(tmp_path):
    page = write_page(tmp_path, cell('ax.set_title("γ")  # why', ":alt: A figure") + cell("1 + 1"))
    assert [c["source"] for c in to_notebook(page, Book([page]))["cells"]] == [
        'ax.set_title("γ");  # why',
        "1 + 1",
    ]


@pytest.mark.slow
def test_making_notebooks_needs_none_of_the_books_tools():
    script = (
        "import sys\n"
        "sys.modules.update(dict.fromkeys(['sphinx', 'jupyter_book', 'myst_nb', 'yaml', 'nbformat']))\n"
        "from geostat_edu._book import chapter_notebooks\n"
        "assert '09-ordinary-kriging.ipynb' in chapter_notebooks()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_reference_has_every_public_name():
    text = reference()
    for name, thing in vars(ge).items():
        if not name.startswith("_") and (inspect.isfunction(thing) or inspect.isclass(thing)):
            assert re.search(rf"^ge\.{name}\b", text, re.MULTILINE), name
    assert "ge.data.meuse()" in text and "plots.variogram(" in text


def test_formulas_in_docstrings_stay_text():
    docstring = "a*b*c, `x_i`, x_i <b>\n\n    w = 1\n\n>>> 2\n2\n\nEnd"
    assert (
        markdown(docstring)
        == "a\\*b\\*c, `x_i`, x\\_i \\<b\\>\n\n```text\nw = 1\n```\n\n```pycon\n>>> 2\n2\n```\n\nEnd"
    )
