"""The built book, read as files."""

import functools
import json
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

from geostat_edu._book import page_review
from geostat_edu._book.pages import EXERCISE, LABEL, Book
from geostat_edu._book.site import WORK
from geostat_edu._course import exercise_names, exercises_dir
from tests.book.material import NEEDS_THE_SITE, PAGES, each_page, whole_book

pytestmark = NEEDS_THE_SITE


@functools.cache
def elements(path):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(path.read_text(encoding="utf-8"))
    return found


@functools.cache
def anchors(path):
    return {attributes.get("id") for _, attributes in elements(path)}


@each_page
def test_page_keeps_the_rules_for_authors(page, results):
    result = results[page.path.stem] if page.has_code else {"problems": [], "outputs": {}}
    assert list(page_review.problems(page, result)) == []


@whole_book
def test_book_is_complete(results):
    assert [page.number for page in PAGES[1:]] == [*map(str, range(1, 24)), *"ABCDEF"]
    chapters = [page for page in PAGES if page.is_chapter]
    assert sum(len(page_review.explorers(results[page.path.stem])) for page in chapters) >= 60
    assert sum(len(EXERCISE.findall(page.prose)) for page in chapters) >= 70


@whole_book
def test_every_activity_is_linked_from_a_chapter_and_from_a_route():
    for pages in (PAGES[:1], PAGES[1:]):
        linked = re.findall(r"\{activity\}`(?:[^`]*<)?([\w-]+)>?`", "".join(page.prose for page in pages))
        assert sorted(set(linked)) == exercise_names()


@each_page
def test_links_are_relative_and_lead_somewhere(page, site):
    path = site / f"{page.name}.html"
    for tag, attributes in elements(path):
        frames = json.loads(attributes.get("data-frames", "[]"))
        for link in filter(None, [attributes.get("href"), attributes.get("src"), *frames]):
            url = urlsplit(link)
            if tag == "a" and url.scheme == "https":
                continue
            assert not url.scheme and not link.startswith("/"), link
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            assert target.is_file() and target.is_relative_to(site), link
            assert not url.fragment or unquote(url.fragment) in anchors(target), link


@each_page
def test_labels_are_anchors_and_numbers_match_the_notebook(page, site):
    path = site / f"{page.name}.html"
    assert {label for label, _ in LABEL.findall(page.prose)} <= anchors(path)
    html = path.read_text(encoding="utf-8")
    for label, target in Book([page]).targets.items():
        if target.is_equation:
            assert re.search(rf'id="equation-{label}">\s*<span class="eqno">{re.escape(target.text)}', html)
        elif label in EXERCISE.findall(page.prose):
            assert re.search(rf'id="{label}">\s*<p[^>]*><span[^>]*>{re.escape(target.text)}\b', html)


@each_page
def test_first_view_is_light_and_every_picture_is_described(page, site):
    path = site / f"{page.name}.html"
    pictures = [attributes for tag, attributes in elements(path) if tag == "img"]
    assert len(pictures) == sum(bool(cell.alt) for cell in page.cells)
    assert all(picture["alt"] for picture in pictures)
    assert sum(file.stat().st_size for file in [path, *(path.parent / p["src"] for p in pictures)]) < 2e6


def test_site_is_small(site):
    assert sum(path.stat().st_size for path in site.rglob("*") if WORK not in path.parts) < 150e6


def test_downloads_are_the_chapters_and_the_released_exercises(site):
    for page in PAGES[1:]:
        links = [a["href"] for _, a in elements(site / f"{page.name}.html") if "download" in a]
        assert f"../chapters/{page.path.stem}.ipynb" in links
    for name in exercise_names():
        file = f"{name}/{name}.ipynb"
        assert (site / "exercises" / file).read_bytes() == (exercises_dir() / file).read_bytes()
