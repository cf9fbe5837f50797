"""Let a search find a word in its other spellings, and a function by the words that describe it."""

import json
import re
import unicodedata
from collections import Counter
from typing import Any

from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

REFERENCE = "docs/site/reference"
UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
# The book's spelling is British: quantisation, behaviour, centre.
AMERICAN = {
    r"(?<=\w{3})is(?=e[ds]?$|ing$|ations?$)": "iz",
    r"(?<=\w{3})our(?=s?$|ed$|ing$|hood$)": "or",
    r"(?<=t)re(?=s?$)": "er",
}


def spellings(word: str) -> set[str]:
    """The word as readers may type it: Schrödinger, Schrodinger or Schroedinger."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word))  # with no accents
    american = {re.sub(ours, theirs, word) for ours, theirs in AMERICAN.items()}
    return {word, bare, word.translate(UMLAUTS), *american}


class AnySpelling(SearchEnglish):
    def split(self, input: str) -> list[str]:
        return [spelling for word in super().split(input) for spelling in sorted(spellings(word))]


def docstrings(app: Sphinx) -> list[dict[str, Any]]:
    """Each entry of the reference: its name, its first sentence, and the count of each word."""
    language, entries = AnySpelling({}), []
    for entry in app.env.get_doctree(REFERENCE).findall(addnodes.desc):
        signature, content = entry.children
        own = [part.astext() for part in content.children if not isinstance(part, addnodes.desc)]
        if text := "\n\n".join(own).strip():
            words = Counter(language.stem(word) for word in language.split(text))
            summary = text.partition("\n\n")[0]
            entries.append({"name": signature["ids"][0], "summary": summary, "words": words})
    return entries


def add_docstrings(app: Sphinx, page: str, *_: Any) -> None:
    if page == "search":
        index = json.dumps({"page": REFERENCE, "entries": docstrings(app)})
        app.add_js_file(None, body=f"const DOCSTRINGS = {index};")
        app.add_js_file("search.js", defer="defer")


def setup(app: Sphinx) -> None:
    app.add_search_language(AnySpelling)
    app.connect("html-page-context", add_docstrings)
