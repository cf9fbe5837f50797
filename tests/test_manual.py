"""The manual's examples print what their comments say."""

import re
from pathlib import Path

import pytest
from editing import run_block

ROOT = Path(__file__).parents[1]
BLOCKS = [
    pytest.param(code, id=f"{page}-{number}")
    for page in ("interface", "method")
    for number, code in enumerate(
        re.findall(r"```python\n(.*?)```", (ROOT / f"docs/{page}.md").read_text("utf-8"), re.S)
    )
    if "print(" in code
]


@pytest.mark.parametrize("code", BLOCKS)
def test_an_example_prints_what_it_says(code, capsys):
    run_block(code)
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", code)
