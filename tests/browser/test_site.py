"""The book that `make site` built. Set WKB_SCREENSHOTS to a folder to keep pictures of it."""

import doctest
import inspect
import os
import re
import threading
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from book.lessons import LESSONS, PAPER, cells
from book.pages import with_other_pages
from book.search import spellings
from companion.report import claims
from playwright.sync_api import expect

import wkb

ROOT = Path(__file__).parents[2]
SITE = ROOT / "build" / "site"
NOTEBOOKS = [PAPER, *LESSONS, *sorted(ROOT.glob("notebooks/[a-z]*/[0-9]*.ipynb"))]
PAGES = sorted({*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")} - {*ROOT.glob("docs/course/*")})
SOURCES = [*PAGES, ROOT / "notebooks/authors/README.md", *NOTEBOOKS]
FRONT = "docs/site/front.html"
SCROLLBAR = 15  # px, beside the page in this browser; a phone draws its own over the page
PHONE = {"width": 375 + SCROLLBAR, "height": 740}
NARROW = {"width": 600, "height": 860}  # the widest window that is laid out like a phone
LAPTOP = {"width": 1366, "height": 860}

# Whatever sticks out of the screen, unless it is inside a box that fits and scrolls.
OVERFLOWING = """() => {
    const edge = document.documentElement.clientWidth + 1;
    const scrolls = box => ["auto", "scroll"].includes(getComputedStyle(box).overflowX);
    const held = box => box.tagName != "ARTICLE" && (scrolls(box) || held(box.parentElement));
    return [...document.querySelectorAll("article.bd-article *")]
        .filter(box => box.getBoundingClientRect().right > edge)
        .filter(box => !box.closest("mjx-assistive-mml") && !held(box.parentElement))
        .map(box => box.outerHTML.slice(0, 120));
}"""
# The displayed equations that cannot be seen whole without scrolling.
CUT_OFF = """() => [...document.querySelectorAll("article mjx-container[display=true]")]
    .filter(box => [box, box.parentElement].some(part => part.scrollWidth > part.clientWidth + 2))
    .map(box => `${box.scrollWidth} px: ${box.textContent}`)"""
# The formulas that have a scrollbar, among those in a sentence.
SCROLLING = """() => [...document.querySelectorAll("article span.math")]
    .filter(box => box.clientHeight && box.offsetHeight > box.clientHeight + 1)
    .map(box => box.textContent)"""
# The printed or tabulated numbers that are broken across two lines, or reach beyond their box.
CUT_NUMBERS = r"""() => [...document.querySelectorAll(".cell_output pre, td")].flatMap(box => {
    const texts = document.createTreeWalker(box, NodeFilter.SHOW_TEXT), cut = [];
    const edge = (box.closest(".cell_output") ?? box).getBoundingClientRect().right;
    while (texts.nextNode()) {
        for (const number of texts.currentNode.data.matchAll(/-?\d[\d.]*(e[-+]\d+)?/g)) {
            const range = new Range();
            range.setStart(texts.currentNode, number.index);
            range.setEnd(texts.currentNode, number.index + number[0].length);
            const [first, second] = range.getClientRects();
            if (second || first?.right > edge) cut.push(number[0]);
        }
    }
    return cut;
})"""
# The stills that have under two dots to a pixel, or are squeezed out of shape.
SOFT = """() => [...document.querySelectorAll(".cell_output img")]
    .filter(still => !still.closest(".replay"))
    .filter(still => {
        const box = still.getBoundingClientRect();
        const across = still.naturalWidth / box.width;
        const down = still.naturalHeight / box.height;
        return across < 2 || Math.abs(across / down - 1) > 0.02;
    })
    .map(still => still.alt)"""
# The pictures with no sentence. A widget's second image only repeats the right half of its first.
UNDESCRIBED = """() => [...document.querySelectorAll("article img:not(.replay img + img)")]
    .filter(picture => picture.alt.split(" ").length < 5)
    .map(picture => picture.src)"""
# The text outside code and formulas.
PROSE = """() => {
    const article = document.querySelector("article.bd-article").cloneNode(true);
    article.querySelectorAll("pre, code, style, mjx-container").forEach(part => part.remove());
    return article.textContent;
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


def address(source):
    return source.relative_to(ROOT).with_suffix(".html").as_posix()


@cache
def anchors(path):
    return set(re.findall(r' id="(.*?)"', path.read_text("utf-8")))


@pytest.fixture(scope="module")
def site():
    """Serve the book on the loopback address, below the root as GitHub Pages does."""
    assert SITE.is_dir(), "Run `make site` first."
    handler = partial(QuietHandler, directory=SITE.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{SITE.name}/"
        server.shutdown()


@pytest.fixture
def page(browser, site):
    """A page that fails its test if a file is missing, or is wanted from anywhere else."""
    faults = []

    def stop(route):
        faults.append(route.request.url)
        route.abort()

    with browser.new_context(viewport=LAPTOP) as context:
        context.route(re.compile(f"^(?!{re.escape(site)})"), stop)
        page = context.new_page()
        page.on("response", lambda reply: reply.status >= 400 and faults.append(reply.url))
        page.on("pageerror", lambda error: faults.append(str(error)))
        yield page
    assert faults == []


def read(page, url):
    page.goto(url)
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )


@pytest.mark.parametrize("source", SOURCES, ids=address)
def test_every_page_on_a_phone(page, site, source):
    page.set_viewport_size(PHONE)
    read(page, site + address(source))
    assert not re.findall(r".{0,30}(?:\$|\\[a-z(\[]).{0,30}", page.evaluate(PROSE))  # raw TeX
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
    expect(page.locator("mjx-merror, .problematic")).to_have_count(0)
    assert page.evaluate("[...document.images].every(picture => picture.naturalWidth > 0)")
    assert page.evaluate(UNDESCRIBED) == []
    assert page.evaluate(OVERFLOWING) == []
    assert page.evaluate(CUT_OFF) == []
    assert page.evaluate(SCROLLING) == []
    assert page.evaluate(CUT_NUMBERS) == []
    assert page.locator("html").evaluate("root => root.scrollWidth <= root.clientWidth")
    for link in page.evaluate("[...document.links].map(link => link.href)"):
        if link.startswith(site):
            path, anchor = map(unquote, (urlsplit(link).path[1:], urlsplit(link).fragment))
            assert (SITE.parent / path).is_file(), link
            assert not anchor or anchor in anchors(SITE.parent / path), link
    assert page.evaluate(SOFT) == []
    page.set_viewport_size(LAPTOP)
    assert page.evaluate(SOFT) == []
    assert page.evaluate(CUT_NUMBERS) == []
    expect(page.locator("mjx-container[tabindex='0']")).to_have_count(0)


def test_in_a_narrow_window_only_a_formula_wider_than_the_page_scrolls(page, site):
    page.set_viewport_size(NARROW)
    read(page, site + "notebooks/01_physical_optics.html")
    assert page.evaluate(SCROLLING) == []
    page.locator("span.math mjx-math").first.evaluate("box => { box.style.width = '700px' }")
    assert len(page.evaluate(SCROLLING)) == 1


@pytest.mark.parametrize("lesson", LESSONS, ids=address)
def test_each_try_it_and_each_exercise_is_set_off(page, site, lesson):
    page.goto(site + address(lesson))
    text = "\n".join(cell.source for cell in cells(lesson) if cell.cell_type == "markdown")
    exercises = re.findall(r"^\d+\. ", text.partition("## Exercises")[2], re.M)
    borders = page.locator("article :is(p, li)").evaluate_all(
        "boxes => boxes.map(box => getComputedStyle(box).borderLeftStyle)"
    )
    assert borders.count("solid") == text.count("**Try it.**") + len(exercises)


def test_a_button_copies_code_and_nothing_that_it_prints(page, site):
    def copied(block):
        block.hover()
        block.get_by_role("button").click()
        return page.evaluate("navigator.clipboard.readText()")

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    read(page, site + address(LESSONS[0]))
    code = [cell.source for cell in cells(LESSONS[0]) if cell.cell_type == "code"]
    expect(page.locator("button.copybtn")).to_have_count(len(code))
    assert copied(page.locator(".cell_input").first) == code[0]

    read(page, site + "docs/site/reference.html")
    examples = doctest.DocTestParser().get_examples(inspect.getdoc(wkb.approximate))
    lines = copied(page.locator("div.doctest").first).strip().splitlines()
    assert lines == "".join(example.source for example in examples).splitlines()


def test_tab_stops_only_at_links_and_buttons_on_its_way_to_a_slider(page, site):
    read(page, site + address(LESSONS[-1]))
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")  # "Skip to main content"
    stops = []
    while "INPUT" not in stops and len(stops) < 200:
        page.keyboard.press("Tab")
        stops.append(page.evaluate("document.activeElement.tagName"))
    expect(page.get_by_role("slider").first).to_be_focused()
    assert set(stops) <= {"A", "BUTTON", "INPUT"}


@pytest.mark.parametrize("answers", sorted(ROOT.glob("notebooks/answers/*.ipynb")), ids=address)
def test_the_answers_end_with_the_way_back_to_their_lesson(page, site, answers):
    page.goto(site + address(answers))
    page.locator("article p").last.get_by_role("link").first.click()
    page.wait_for_url(f"{site}notebooks/{answers.stem}.html")


def test_on_a_phone_each_verdict_is_beside_its_claim(page, site):
    page.set_viewport_size(PHONE)
    read(page, site + "docs/reproduction.html")
    rows = page.locator("tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.getBoundingClientRect().toJSON()))"
    )
    verdicts = page.locator("td:nth-child(2) strong").all_inner_texts()
    assert len(rows) == len(verdicts) == len(claims())
    assert sorted(verdicts) == sorted(
        re.findall(r"\*\*(.*?)\*\*", row["verdict"])[0] for row in claims()
    )
    for claim, verdict, *values in rows:
        assert claim["top"] == verdict["top"] and claim["right"] <= verdict["left"] + 1
        assert all(0 <= box["left"] < box["right"] <= PHONE["width"] for box in (verdict, *values))


def test_the_front_page_leads_to_every_page_once(page, site):
    page.goto(site)
    page.wait_for_url(site + FRONT)
    menu = page.locator(".bd-sidebar-primary :is(.bd-docs-nav a, a.logo)")
    links = menu.evaluate_all("links => links.map(link => link.href)")
    assert sorted(link.rstrip("#") for link in links) == sorted(site + address(s) for s in SOURCES)


def test_a_new_page_joins_the_contents_by_itself():
    front = (ROOT / FRONT).with_suffix(".md").read_text("utf-8")
    new = ["docs/glossary", "docs/results", "docs/topics/ends", "CONTRIBUTING"]
    listed = ["README", "docs/reproduction", "docs/site/front", "notebooks/00_start_here"]
    entries = "".join(f"/{name}\n" for name in new)
    assert with_other_pages(front, {*new, *listed}) == front.replace("% other pages\n", entries)


def test_the_front_page_opens_with_a_slider_and_routes_to_every_lesson(page, site):
    read(page, site + FRONT)
    widget, slider = page.locator(".replay"), page.get_by_role("slider")
    expect(slider).to_be_in_viewport()
    expect(slider).to_have_value(slider.get_attribute("max"))  # where the change is plain to see
    for key in ("End", "Home"):
        slider.press(key)
        eps = float(widget.locator("output").inner_text())
        expect(widget.locator(".shown")).to_contain_text(f"ε = {eps:g} ")
        # The page describes the pendulum, whose max |Q̃ − Q| is 3ε²/16.
        backward_error = float(widget.locator(".shown b").first.inner_text())
        assert backward_error == pytest.approx(3 * eps**2 / 16, rel=0.01)
    links = page.locator("article a").evaluate_all("links => links.map(link => link.href)")
    assert {site + address(lesson) for lesson in ROOT.glob("notebooks/[0-9]*.ipynb")} <= set(links)


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_the_first_screen_offers_the_paper_the_course_and_the_package(page, site, size):
    page.set_viewport_size(size)
    read(page, site + FRONT)
    doors = page.locator(".doors li")
    links = doors.get_by_role("link").evaluate_all("links => links.map(link => link.href)")
    pages = [site + address(path) for path in (PAPER, LESSONS[0], ROOT / "README.md")]
    assert [link.partition("#")[0] for link in links] == pages
    for door in doors.all():
        expect(door).to_be_in_viewport(ratio=1)


def test_each_row_of_the_report_leads_to_a_section_of_the_audit(page, site):
    page.goto(site + "docs/reproduction.html")
    links = page.locator("td:first-child a").evaluate_all("links => links.map(link => link.href)")
    assert len(links) == len(claims())
    assert all(re.search(r"/audit/\w+\.html#.", link) for link in links)
    page.goto(links[-1])
    expect(page.locator(":target > :is(h2, h3)")).to_be_in_viewport()


def test_the_menu_opens_on_a_phone(page, site):
    page.set_viewport_size(PHONE)
    page.goto(site + FRONT)
    page.locator("button.primary-toggle:visible").click()
    page.locator(".bd-docs-nav").locator("a[href$='reproduction.html']").click()
    page.wait_for_url(site + "docs/reproduction.html")


def found(page, site, words):
    """The addresses that a search lists, the best first."""
    page.goto(site + FRONT)
    page.keyboard.press("Control+k")
    page.locator("input[type=search]:visible").fill(words)
    page.keyboard.press("Enter")
    expect(page.locator("#search-results h2")).to_have_text("Search Results", timeout=30_000)
    return page.locator("ul.search a").evaluate_all("links => links.map(link => link.href)")


@pytest.mark.parametrize(
    "words, place",
    [
        ("turning point", "notebooks/09_turning_points.html"),
        ("transmission", "docs/site/reference.html#wkb.scatter"),
        ("reflection", "docs/site/reference.html#wkb.scatter"),
        ("widget", "docs/site/reference.html#wkb.explore"),
        ("scatter", "docs/site/reference.html#wkb.scatter"),
        ("Figure 5", "notebooks/the_paper.html#example-6-and-figure-5"),
    ],
)
def test_a_search_leads_to_a_lesson_or_a_function(page, site, words, place):
    results = found(page, site, words)
    assert site + place in results[:10] and results.count(site + place) == 1


@pytest.mark.parametrize(
    "ours, theirs",
    [
        ("Schrödinger", "Schrodinger"),
        ("Schrödinger", "schroedinger"),
        ("renormalised", "renormalized"),
    ],
)
def test_a_search_finds_the_same_pages_in_another_spelling(page, site, ours, theirs):
    pages = {link for link in found(page, site, ours) if "#" not in link}
    assert pages and pages <= set(found(page, site, theirs))


@pytest.mark.parametrize(
    "ours, theirs",
    [
        ("Léon", "Leon"),
        ("quantisation", "quantization"),
        ("behaviour", "behavior"),
        ("centre", "center"),
    ],
)
def test_the_index_holds_the_other_spellings_of_a_word(ours, theirs):
    assert spellings(ours) == {ours, theirs}


def test_the_site_is_under_100_megabytes():
    assert sum(path.stat().st_size for path in SITE.rglob("*") if path.is_file()) < 100e6


def test_every_page_offers_the_course_and_nothing_that_would_not_run(page, site):
    page.goto(site + "notebooks/01_physical_optics.html")
    with page.context.expect_page() as opened:
        page.locator(".article-header-buttons a").first.click()
    with opened.value.expect_download() as download:
        opened.value.get_by_role("link", name="wkb-course.zip").click()
    assert download.value.path().read_bytes() == (SITE / "wkb-course.zip").read_bytes()
    assert [path for path in SITE.rglob("*") if path.suffix in (".ipynb", ".py")] == []


def test_the_gallerys_address_leads_to_the_paper_and_to_the_same_figure(page, site):
    page.goto(site + "docs/site/gallery.html")
    page.wait_for_url(site + address(PAPER))
    page.goto(site + "docs/site/gallery.html#figure-6-a-kink")
    page.wait_for_url(f"{site}{address(PAPER)}#figure-6")
    expect(page.get_by_role("heading", name="Figure 6")).to_be_in_viewport()
    assert {f"figure-{k}" for k in range(1, 9)} <= anchors(SITE / address(PAPER))


def test_the_paper_offers_each_pdf_and_csv(page, site):
    page.goto(site + address(PAPER))
    links = page.locator("a.download").evaluate_all("links => links.map(link => link.href)")
    offered = {Path(link).name: page.request.get(link).body() for link in links}
    files = [*ROOT.glob("figures/*.pdf"), *ROOT.glob("figures/*.csv")]
    assert files and all(offered[path.name] == path.read_bytes() for path in files)


def test_the_reference_has_every_public_function_and_class(page, site):
    page.goto(site + "docs/site/reference.html")
    for module in (wkb, wkb.symbolic):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isfunction(thing) or inspect.isclass(thing):
                expect(page.locator(f"[id='{module.__name__}.{name}']")).to_have_count(1)


def test_the_reference_starts_with_the_solvers_and_shows_nothing_private(page, site):
    page.goto(site + "docs/site/reference.html")
    signatures = page.locator("dt.sig").all_text_contents()
    assert [text.strip().partition("(")[0] for text in signatures[:2]] == [
        "wkb.approximate",
        "wkb.solve",
    ]
    assert [text for text in signatures if re.search(r"\b_[a-z]", text)] == []
    assert "(alpha, beta, value)" in page.locator("[id='wkb.Robin']").text_content()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_both_themes(page, site, theme):
    page.emulate_media(color_scheme=theme)
    for name in ("docs/site/front", "notebooks/01_physical_optics", "docs/reproduction"):
        for screen, size in (("laptop", LAPTOP), ("phone", PHONE)):
            page.set_viewport_size(size)
            read(page, f"{site}{name}.html")
            expect(page.locator("html")).to_have_attribute("data-theme", theme)
            if folder := os.environ.get("WKB_SCREENSHOTS"):
                picture = f"site_{Path(name).name}_{screen}_{theme}.png"
                page.screenshot(path=Path(folder) / picture, full_page=True)
