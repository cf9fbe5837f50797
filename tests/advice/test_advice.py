"""Advice is tested by following it. The table is in `remedies`."""

import ast
import re
import warnings
from functools import cache
from pathlib import Path

import pytest
from checks import assert_close
from remedies import FACTS, REMEDIES

import wkb

PACKAGE = Path(wkb.__file__).parent
# Their advice is followed in test_bohr_sommerfeld.py and test_plot.py.
ELSEWHERE = {"bohr_sommerfeld.py", "survey.py", "levels.py", "plot.py"}
VERBS = (
    "ask call certify change check compute convert end give keep leave lower make name pass put "
    "raise replace rescale rewrite scan see shift shorten smooth solve split start stop swap take "
    "try use widen write"
).split()
# An imperative opens a sentence with a capital, or follows a comma or a conjunction.
IMPERATIVE = re.compile(
    rf"\b(?:{'|'.join(map(str.title, VERBS))})(?=[ ,])"
    r"|(?:(?<=[,;:] )|(?<=\bor )|(?<=\band )|(?<=so ))"
    rf"(?:{'|'.join(VERBS)})(?= )"
)


@cache
def said_by(provoke):
    """All the warnings of a call, and its refusal."""
    refusal = ""
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        try:
            provoke()
        except wkb.WKBError as error:
            refusal = str(error)
    return " ".join([*(str(doubt.message) for doubt in doubts), refusal])


@pytest.mark.parametrize("remedy", REMEDIES, ids=lambda remedy: remedy.says)
def test_following_the_advice_gives_the_right_answer(remedy):
    assert remedy.says in said_by(remedy.provoke)
    assert_close(remedy.follow(), remedy.truth, remedy.rel)  # any warning is an error here


@pytest.mark.parametrize(("fact", "provoke"), FACTS)
def test_a_message_with_no_sure_remedy_offers_none(fact, provoke):
    assert fact in said_by(provoke)
    assert not IMPERATIVE.search(said_by(provoke))


def test_a_function_without_x0_does_not_advise_it():
    assert "x0" not in said_by(lambda: wkb.turning_points("x", (1, -1)))


def advice_in(source):
    """Each string with an imperative in it, and the rest of that string from the imperative on."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
    for node in nodes:
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and node not in docstrings:
            for verb in IMPERATIVE.finditer(node.value):
                yield node.value, node.value[verb.start() :]


def is_followed(text, advice):
    """Whether a remedy starts with these words, and its call provokes this very string."""
    pieces = text.split("{where}")
    return any(
        (advice.startswith(remedy.says) or remedy.says.startswith(advice))
        and all(piece in said_by(remedy.provoke) for piece in pieces)
        for remedy in REMEDIES
    )


def not_followed(source):
    return [advice for text, advice in advice_in(source) if not is_followed(text, advice)]


def test_every_piece_of_advice_has_a_remedy():
    files = [path for path in PACKAGE.rglob("*.py") if path.name not in ELSEWHERE]
    assert [advice for path in files for advice in not_followed(path.read_text("utf-8"))] == []


def test_new_advice_is_noticed_even_in_old_words():
    source = 'warn("Q is odd. Use wkb.solve, or shorten the interval.")'
    assert len(not_followed(source)) == 2
