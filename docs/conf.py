"""The book that `make site` builds. Its source folder is the whole repository."""

import sys
from pathlib import Path

import wkb

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "docs"))  # for the extensions in book/

project = html_title = "WKB: the exact answer to a nearby question"
author = "The wkb contributors"
release = wkb.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
extensions += ["sphinx_copybutton", "book.docstrings", "book.pages", "book.search"]

root_doc = "docs/site/front"
include_patterns = ["*.md", "docs/**.md", "notebooks/**.ipynb", "notebooks/authors/README.md"]
exclude_patterns = [".*", "**/.*", "build", "docs/course"]

nb_execution_mode = "off"  # `make` has stored the outputs
myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
mathjax3_config = {
    "chtml": {"matchFontHeight": False},  # so that what fits here fits with any font
    "options": {"menuOptions": {"settings": {"inTabOrder": False}}},  # Tab passes over formulas
}
copybutton_selector = ":not(.output) > div.highlight pre"  # code, and not what it prints
copybutton_exclude = ".gp, .go"  # nor an example's prompts and results
default_role = "code"
autodoc_default_options = {"members": True, "special-members": "__call__"}
autodoc_member_order = "bysource"
toc_object_entries_show_parents = "hide"
autodoc_typehints = "none"
napoleon_use_ivar = True  # attributes as one list, like the parameters
napoleon_use_param = False  # parameters that share a description stay together

html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],
    "use_download_button": False,
}
html_copy_source = False  # a lone notebook would not run
html_show_copyright = False
html_static_path = ["site/static"]
html_css_files = ["style.css", "replay.css"]
html_js_files = [("replay.js", {"defer": "defer"})]
html_extra_path = ["site/redirects"]
