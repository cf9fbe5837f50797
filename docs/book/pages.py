"""Add to the pages what only the book needs, so that their files still read well elsewhere."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

from . import ROOT, course, frames, printed, replay
from .lessons import LESSONS, PAPER, cells, is_widget, sentences, tagged

SHORT = 26  # characters of code that fit on a phone's line, even in an exercise's box


def recorded(lesson: Path, cell: int, page: str, from_largest: bool = False) -> str:
    """A widget's HTML. It starts at the lesson's own ε, or else at the largest."""
    recording = frames.load(frames.folder(lesson, cell))
    if from_largest:
        eps = recording["controls"][-1]
        eps["start"] = len(eps["values"]) - 1
    (alt,) = sentences(cells(lesson)[cell], lesson.name)
    return replay.html(recording, alt, root="../" * page.count("/"))


def way_back(page: str) -> str:
    """Links for the foot of a page of answers, to each lesson that sends its reader there."""
    link = f"(answers/{Path(page).name}.ipynb"
    asking = [lesson for lesson in LESSONS if any(link in cell.source for cell in cells(lesson))]
    return f"Back to {', or to '.join(f'[](../{lesson.name})' for lesson in reversed(asking))}."


def with_slugs(text: str) -> str:
    """JupyterLab calls a notebook's section #Example-6, and MyST calls it #example-6."""
    return re.sub(
        r"(?:(?<=\.ipynb#)|(?<=\]\(#))[^\s)]+(?=\))",
        lambda anchor: re.sub(r"[^\w-]", "", unquote(anchor[0]).lower()),
        text,
    )


def as_page(text: str, page: str) -> str:
    """Put each widget's recording in the place of its stored still."""
    notebook = nbformat.reads(text, 4)
    for number, cell in enumerate(notebook.cells):
        if is_widget(cell):
            shown = {"text/html": recorded(ROOT / f"{page}.ipynb", number, page)}
            cell.outputs = [nbformat.v4.new_output("display_data", shown)]
    if page.startswith("notebooks/answers/"):
        notebook.cells.append(nbformat.v4.new_markdown_cell(way_back(page)))
    return nbformat.writes(notebook)


def with_slider_and_routes(text: str, page: str) -> str:
    """The front page borrows the first lesson's widget, and its section on the routes."""
    first = LESSONS[0]
    widget = next(number for number, cell in enumerate(cells(first)) if is_widget(cell))
    apart = recorded(first, widget, page, from_largest=True)  # where the two problems differ
    slider = f"```{{raw}} html\n{apart}\n```"
    # The lesson's links start from its own folder.
    routes = re.sub(r"\]\((?!http|#)", "](../../notebooks/", tagged(first, "front-page"))
    return text.replace("% slider", slider).replace("% routes", routes)


def with_other_pages(text: str, pages: set[str]) -> str:
    """List each page of docs/, or at the root, that the table of contents does not name."""
    named = set(re.findall(r"^(?:.* <)?/([\w/]+)>?$", text, re.MULTILINE))
    others = [page for page in pages - named if not page.startswith(("notebooks/", "docs/site/"))]
    listed = "".join(
        f"/{page}\n" for page in sorted(others, key=lambda page: ("/" not in page, page))
    )
    return text.replace("% other pages\n", listed)


def is_notebook(page: str) -> bool:
    return (ROOT / f"{page}.ipynb").exists()


def complete(app: Sphinx, page: str, source: list[str]) -> None:
    (text,) = source
    if is_notebook(page):
        text = as_page(text, page)
    elif page == app.config.root_doc:
        text = with_other_pages(with_slider_and_routes(text, page), app.env.found_docs)
    elif page == "docs/site/download":
        text = text.replace("% instructions", course.instructions())
    source[0] = with_slugs(text)


def describe_pictures(app: Sphinx, tree: nodes.document) -> None:
    """Give each still its sentence, and let its height follow its width on a narrow page."""
    page = app.env.docname
    if is_notebook(page):
        stills = [cell for cell in cells(ROOT / f"{page}.ipynb") if not is_widget(cell)]
        said = [text for cell in stills for text in sentences(cell, page)]
        drawn = [image for image in tree.findall(nodes.image) if "mime_type" in image.parent]
        for picture, text in zip(drawn, said, strict=True):
            picture["alt"] = text
            picture["classes"].append("no-scaled-link")
            picture.delattr("height")


def name_the_figures(app: Sphinx, tree: nodes.document) -> None:
    """Give the paper's sections anchors such as #figure-3, to which the gallery's address leads."""
    if ROOT / f"{app.env.docname}.ipynb" == PAPER:
        for part in tree.findall(nodes.section):
            part["ids"] += [f"figure-{k}" for k in re.findall(r"Figure (\d)", part[0].astext())]


def keep_punctuation_with_formulas(app: Sphinx, tree: nodes.document, page: str) -> None:
    """A browser takes a formula for a picture, and would start a line with the comma after it."""
    for formula in list(tree.findall(nodes.math)):
        parent, place = formula.parent, formula.parent.index(formula)
        after = parent.children[place + 1 : place + 2]
        if after and isinstance(after[0], nodes.Text):
            if mark := re.match(r"[,.;:?)-]+", after[0]):
                both = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["unbroken"])
                parent[place : place + 2] = [both, nodes.Text(after[0][mark.end() :])]


def keep_short_code_whole(app: Sphinx, tree: nodes.document, page: str) -> None:
    """A formula to type should not break across lines, unless it is in a table's narrow column."""
    for code in tree.findall(nodes.literal):
        if len(code.astext()) <= SHORT and not isinstance(code.parent.parent, nodes.entry):
            code["classes"].append("unbroken")


def fit_printed_text(app: Sphinx, tree: nodes.document, page: str) -> None:
    for block in list(tree.findall(nodes.literal_block)):
        if "output" in block["classes"]:
            block.parent.replace(block, nodes.raw("", printed.html(block.astext()), format="html"))


def mark_invitations(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Let the style sheet find each "Try it", which needs no markup in the notebook."""
    for paragraph in tree.findall(nodes.paragraph):
        if paragraph.astext().startswith("Try it."):
            paragraph["classes"].append("try-it")


def keep_numbers_whole(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    if "body" in context:
        context["body"] = printed.with_whole_numbers(context["body"])


def offer_the_course(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """The theme's own button gives one notebook, which cannot run without the rest."""
    link = {"url": context["pathto"]("docs/site/download"), "tooltip": "Download the course"}
    context["header_buttons"].insert(0, link | {"type": "link", "icon": "fas fa-download"})


def drop_other_mathjaxes(app: Sphinx, error: Exception | None) -> None:
    """MathJax comes with a bundle for each input and output. Those that no page loads are 14 MB."""
    static = Path(app.outdir, "_static")
    bundles = {*static.glob("mathjax/tex-*.js"), *static.glob("mathjax/mml-*.js")}
    for bundle in bundles - {static / app.config.mathjax_path}:
        bundle.unlink()


def setup(app: Sphinx) -> None:
    app.connect("source-read", complete)
    app.connect("doctree-read", describe_pictures)
    app.connect("doctree-read", name_the_figures)
    app.connect("doctree-resolved", keep_punctuation_with_formulas)
    app.connect("doctree-resolved", keep_short_code_whole)
    app.connect("doctree-resolved", fit_printed_text)
    app.connect("doctree-resolved", mark_invitations)
    app.connect("html-page-context", keep_numbers_whole)
    app.connect("html-page-context", offer_the_course, priority=600)  # after the theme's buttons
    app.connect("build-finished", drop_other_mathjaxes, priority=600)  # after they are copied
