"""Add to the pages what only the book needs, so that their files still read well elsewhere."""

import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

from . import ROOT, course, frames, replay
from .lessons import LESSONS, cells, is_widget, section, sentences


def recorded(lesson: Path, cell: int, page: str, from_largest: bool = False) -> str:
    """A widget's HTML. It starts at the lesson's own ε, or else at the largest."""
    recording = frames.load(frames.folder(lesson, cell))
    if from_largest:
        eps = recording["controls"][-1]
        eps["start"] = len(eps["values"]) - 1
    (alt,) = sentences(cells(lesson)[cell], lesson.name)
    return replay.html(recording, alt, root="../" * page.count("/"))


def as_page(text: str, page: str) -> str:
    """Put each widget's recording in the place of its stored still, and mark printed tables."""
    notebook = nbformat.reads(text, 4)
    for number, cell in enumerate(notebook.cells):
        if is_widget(cell):
            shown = {"text/html": recorded(ROOT / f"{page}.ipynb", number, page)}
            cell.outputs = [nbformat.v4.new_output("display_data", shown)]
        elif any(re.search(r"\S  +\S", out.get("text", "")) for out in cell.get("outputs", [])):
            cell.metadata["tags"] = ["table"]  # on a phone it scrolls, where a sentence wraps
    return nbformat.writes(notebook)


def with_slider_and_routes(text: str, page: str) -> str:
    """The front page borrows the first lesson's widget, and its section on the routes."""
    first = LESSONS[0]
    widget = next(number for number, cell in enumerate(cells(first)) if is_widget(cell))
    apart = recorded(first, widget, page, from_largest=True)  # where the two problems differ
    slider = f"```{{raw}} html\n{apart}\n```"
    # The lesson's links start from its own folder.
    routes = re.sub(r"\]\((?!http|#)", "](../../notebooks/", section(first, "Two routes"))
    return text.replace("% slider", slider).replace("% routes", routes)


def complete(app: Sphinx, page: str, source: list[str]) -> None:
    if page.startswith("notebooks/"):
        source[0] = as_page(source[0], page)
    elif page == app.config.root_doc:
        source[0] = with_slider_and_routes(source[0], page)
    elif page == "docs/site/download":
        source[0] = source[0].replace("% instructions", course.instructions())


def describe_pictures(app: Sphinx, tree: nodes.document) -> None:
    """Give each still its sentence, and let its height follow its width on a narrow page."""
    page = app.env.docname
    if page.startswith("notebooks/"):
        stills = [cell for cell in cells(ROOT / f"{page}.ipynb") if not is_widget(cell)]
        said = [text for cell in stills for text in sentences(cell, page)]
        drawn = [image for image in tree.findall(nodes.image) if "mime_type" in image.parent]
        for picture, text in zip(drawn, said, strict=True):
            picture["alt"] = text
            picture["classes"].append("no-scaled-link")
            picture.delattr("height")


def keep_punctuation_with_formulas(app: Sphinx, tree: nodes.document, page: str) -> None:
    """A browser takes a formula for a picture, and would start a line with the comma after it."""
    for formula in list(tree.findall(nodes.math)):
        parent, place = formula.parent, formula.parent.index(formula)
        after = parent.children[place + 1 : place + 2]
        if after and isinstance(after[0], nodes.Text):
            if mark := re.match(r"[,.;:?)-]+", after[0]):
                both = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["unbroken"])
                parent[place : place + 2] = [both, nodes.Text(after[0][mark.end() :])]


def mark_invitations(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Let the style sheet find each "Try it", which needs no markup in the notebook."""
    for paragraph in tree.findall(nodes.paragraph):
        if paragraph.astext().startswith("Try it."):
            paragraph["classes"].append("try-it")


def offer_the_course(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """The theme's own button gives one notebook, which cannot run without the rest."""
    link = {"url": context["pathto"]("docs/site/download"), "tooltip": "Download the course"}
    context["header_buttons"].insert(0, link | {"type": "link", "icon": "fas fa-download"})


def setup(app: Sphinx) -> None:
    app.connect("source-read", complete)
    app.connect("doctree-read", describe_pictures)
    app.connect("doctree-resolved", keep_punctuation_with_formulas)
    app.connect("doctree-resolved", mark_invitations)
    app.connect("html-page-context", offer_the_course, priority=600)  # after the theme's buttons
