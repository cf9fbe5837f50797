"""Every example of a docstring, and every Python block of the manual, runs when copied alone."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest
from editing import run_block

import wkb

ROOT = Path(__file__).parents[1]
MODULES = ["wkb", *(module.name for module in pkgutil.walk_packages(wkb.__path__, "wkb."))]
EXAMPLES = [
    docstring
    for name in MODULES
    # `pytest --doctest-modules` would lend each example its module's names, which no reader has.
    for docstring in doctest.DocTestFinder().find(importlib.import_module(name), globs={})
    if docstring.examples
]
BLOCKS = [
    pytest.param(code, id=f"{page.name}-{number}")
    for page in [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
    for number, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))
]


def test_the_examples_are_found():
    assert {"solve", "green", "q2", "sturm"} <= {
        example.name.split(".")[-1] for example in EXAMPLES
    }
    assert {"README.md-0", "interface.md-0"} <= {block.id for block in BLOCKS}


@pytest.mark.parametrize("docstring", EXAMPLES, ids=lambda docstring: docstring.name)
def test_a_docstrings_example_runs_alone(docstring):
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(docstring, out=report.append).failed, "".join(report)


@pytest.mark.parametrize("code", BLOCKS)
def test_a_block_of_the_manual_runs_alone(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # a block may write a file
    run_block(code)
