"""The built book, read in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.book.material import NEEDS_THE_SITE, each_page

pytestmark = NEEDS_THE_SITE
CHAPTER = "kriging/09-ordinary-kriging.html"
DESKTOP, PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 667}

# Each slider goes to both ends, and each time the picture's pixels are read back.
MOVE_EVERY_SLIDER = """async () => {
  const canvas = new OffscreenCanvas(350, 170).getContext("2d", { willReadFrequently: true });
  const report = [];
  for (const slider of document.querySelectorAll("article input[type=range]")) {
    const image = slider.closest(".explorer").querySelector("img");
    image.loading = "eager";
    const pictures = new Set(), values = new Set();
    for (const value of [slider.min, slider.max, slider.defaultValue]) {
      slider.value = value;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await image.decode();
      canvas.drawImage(image, 0, 0, 350, 170);
      pictures.add(canvas.getImageData(0, 0, 350, 170).data.reduce((hash, byte) => (hash * 31 + byte) | 0));
      values.add(slider.nextElementSibling.textContent);
    }
    report.push({ label: slider.labels[0].textContent, pictures: pictures.size, values: values.size });
  }
  return report;
}"""

# MathJax shows a fault as an error box, and a macro that it does not know in red.
UNRENDERED = r"""() => {
  const article = document.querySelector("article");
  const faults = [...article.querySelectorAll(".math")]
    .filter((math) => !math.querySelector("mjx-math") || math.querySelector("mjx-merror, [style*=red]"))
    .map((math) => math.textContent);
  const prose = article.cloneNode(true);
  prose.querySelectorAll(".math, pre, code").forEach((element) => element.remove());
  const markup = prose.textContent.match(/.{0,30}(\$|\\[a-zA-Z(]|:::|\{(ref|eq)\}).{0,30}/g);
  return [...faults, ...(markup ?? [])];
}"""

SIDEWAYS = """() => Math.max(...[document.documentElement, ...document.querySelectorAll(
  ".bd-article-container, article")].map((box) => box.scrollWidth - box.clientWidth))"""


@pytest.fixture
def visit(chromium):
    """Opens an address. The test fails on any script error, failed request, or request outside `root`."""
    faults, contexts = [], []

    def visit(root, name, **options):
        contexts.append(chromium.new_context(**{"viewport": DESKTOP, **options}))
        tab = contexts[-1].new_page()
        tab.set_default_timeout(120_000)
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
        tab.on("response", lambda response: response.status >= 400 and faults.append(response.url))
        tab.requests = []
        tab.on("request", lambda request: tab.requests.append(request.url))
        tab.route(
            lambda url: not url.startswith(root),
            lambda route: (faults.append(route.request.url), route.abort()),
        )
        tab.goto(root + name)
        tab.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return tab

    expect.set_options(timeout=60_000)
    yield visit
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(params=["from disk", "under a sub-path"])
def root(request, site, served):
    return site.as_uri() + "/" if request.param == "from disk" else served


@each_page
def test_page_renders_slides_and_fits_a_phone(page, visit, served, results):
    tab = visit(served, f"{page.name}.html", viewport=PHONE)
    assert tab.evaluate(UNRENDERED) == []

    outputs = results[page.path.stem]["outputs"].values() if page.has_code else []
    labels = [slider["label"] for cell in outputs for output in cell for slider in output.get("sliders", [])]
    moved = tab.evaluate(MOVE_EVERY_SLIDER)
    assert [slider["label"] for slider in moved] == labels
    assert [slider for slider in moved if slider["pictures"] < 2 or slider["values"] < 2] == []

    tab.evaluate("""() => {
      document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
      document.querySelectorAll(".toggle-hidden").forEach((fold) => fold.classList.remove("toggle-hidden"));
    }""")
    assert tab.evaluate(SIDEWAYS) <= 0


def test_sliders_answer_mouse_and_keyboard(visit, root):
    tab = visit(root, CHAPTER)
    explorer = tab.locator(".explorer").first
    slider, image, value = (
        explorer.get_by_label("Target x₀"),
        explorer.locator("img"),
        explorer.locator("output"),
    )
    explorer.scroll_into_view_if_needed()

    def picture():
        image.evaluate("image => image.decode()")
        return image.screenshot()

    first = picture()
    assert len({url for url in tab.requests if url.endswith(".webp")}) <= tab.locator(".picture").count()

    box = slider.bounding_box()
    tab.mouse.move(box["x"] + box["width"] / 6, box["y"] + box["height"] / 2)
    tab.mouse.down()
    tab.mouse.move(box["x"] + box["width"], box["y"] + box["height"] / 2, steps=4)
    expect(value).to_have_text("3.5 m")
    tab.mouse.up()
    dragged = picture()

    slider.press("Home")
    expect(slider).to_have_attribute("aria-valuetext", "0.5 m")
    assert len({first, dragged, picture()}) == 3
    slider.press("ArrowRight")
    expect(image).to_have_attribute("alt", re.compile(r"parabola.* Target x₀: 1 m\.$"))
    assert picture() == first
    assert tab.url == root + CHAPTER


def test_search_finds_a_chapter(visit, root):
    tab = visit(root, "index.html")
    tab.locator(".bd-sidebar-primary .search-button-field").click()
    tab.locator("input[name=q]:visible").fill("screening")
    tab.keyboard.press("Enter")
    tab.locator("#search-results a[href*='09-ordinary-kriging']").first.click()
    expect(tab.locator("article h1")).to_contain_text("9. Ordinary kriging")


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_home_page_has_a_slider_on_its_first_screen(visit, site, viewport):
    tab = visit(site.as_uri() + "/", "index.html", viewport=viewport)
    expect(tab.get_by_role("slider")).to_be_in_viewport(ratio=1)
    expect(tab.locator(".explorer img")).to_be_in_viewport(ratio=1)


def test_phone_in_the_dark(visit, served):
    tab = visit(served, CHAPTER, viewport=PHONE, color_scheme="dark")

    def lightness(selector, style):
        colour = tab.locator(selector).first.evaluate(f"element => getComputedStyle(element).{style}")
        return sum(map(float, re.findall(r"[\d.]+", colour)[:3])) / 765

    assert lightness("body", "backgroundColor") < 0.2 and lightness(".sliders", "backgroundColor") < 0.3
    assert all(
        lightness(text, "color") > 0.7 for text in ("mjx-container", ".sliders label", ".sliders output")
    )

    solution = tab.locator(".solution").first
    assert solution.bounding_box()["height"] < 100
    solution.locator(".admonition-title").click(position={"x": 5, "y": 10})
    tab.wait_for_function("() => document.querySelector('.solution').offsetHeight > 200")

    tab.locator(".bd-header-article .primary-toggle").click()
    tab.locator(".bd-sidebar-primary nav").get_by_role("link", name="Geostatistics", exact=True).click()
    expect(tab).to_have_url(served + "index.html")


def test_these_checks_see_a_fault(visit, served):
    tab = visit(served, "appendices/c-notation.html", viewport=PHONE)
    tab.evaluate(r"""async () => {
      const article = document.querySelector("article");
      const add = (html) => article.insertAdjacentHTML("beforeend", html);
      add('<span class="math">\\(\\gama\\)</span> <span class="math">\\(a^b^c\\)</span>');
      await MathJax.typesetPromise();
      add('<span class="math">never typeset</span> <p>a stray $x</p> <div style="width: 600px">wide</div>');
    }""")
    assert len(tab.evaluate(UNRENDERED)) == 4
    assert tab.evaluate(SIDEWAYS) > 0
