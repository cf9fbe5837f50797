"""Run a lesson, or a block of the manual, with other values for its parameters.

An *edit* is a dict such as ``{"V": "x^2", "eps": 0.1}``. It changes the first cell that assigns
all of those names. A test should give every parameter that its expected value depends on: then
it passes whatever values the lesson itself has.
"""

import ast
import os
import warnings
from pathlib import Path
from unittest import mock

import jupytext
import matplotlib.pyplot as plt

import wkb

SOURCES = Path(__file__).parents[1] / "notebooks" / "src"


def source(lesson):
    """The file of a lesson, such as 12, or of its answers, such as "answers/12"."""
    return next(SOURCES.glob(f"{lesson:0>2}_*.py"))


def cells(path, kind="code"):
    return [cell.source for cell in jupytext.read(path).cells if cell.cell_type == kind]


def names(tree, context):
    nodes = ast.walk(tree)
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, context)}


def assigned(statement):
    return names(statement, ast.Store) if isinstance(statement, ast.Assign) else set()


def parameters(code):
    """The names that a cell assigns, outside its loops and functions."""
    return set().union(*map(assigned, ast.parse(code).body))


def is_widget(code):
    return code.startswith(("wkb.explore(", "slider("))


def run_cell(code, variables, edit=()):
    """Run code. A name in the edit takes its new value once the code has first assigned it."""
    pending = dict(edit)
    for statement in ast.parse(code).body:
        exec(compile(ast.Module([statement], []), "<cell>", "exec"), variables)
        for name in assigned(statement) & set(pending):
            variables[name] = pending.pop(name)
    plt.close("all")
    assert not pending, f"The code does not assign {list(pending)}."
    return variables


def run_block(code, **edit):
    """Run code in an empty namespace, and return its variables."""
    return run_cell(code, {}, edit)


def run_lesson(lesson, *edits, until=None):
    """Run a lesson with these edits, and return its variables.

    It stops after the last edit, once the variable `until` exists. Widgets are left out, and no
    figure is saved.
    """
    codes = [code for code in cells(source(lesson)) if not is_widget(code)]
    edit_of = {}
    for edit in edits:
        places = [k for k, code in enumerate(codes) if set(edit) <= parameters(code)]
        assert places, f"No cell of lesson {lesson} assigns all of {list(edit)}."
        edit_of.setdefault(places[0], {}).update(edit)
    variables = {}
    with (
        mock.patch.dict(os.environ, WKB_KEEP_FIGURES="1"),
        warnings.catch_warnings(action="ignore", category=wkb.AccuracyWarning),
    ):
        for k, code in enumerate(codes):
            run_cell(code, variables, edit_of.pop(k, {}))
            if until in variables and not edit_of:
                break
    assert until is None or until in variables, f"Lesson {lesson} has no variable {until}."
    return variables


def slider_of(lesson, variables):
    """The lesson's first slider, built from the variables of a run."""
    return eval(next(c for c in cells(source(lesson)) if c.startswith("slider(")), variables)
