"""The package's folders are layers, and imports point down."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "wkb"


def imports(path):
    """The top-level parts of the package that a module imports from."""
    folders = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level > len(folders):
            names = [node.module] if node.module else [alias.name for alias in node.names]
            yield from (name.partition(".")[0] for name in names)


def test_imports_follow_the_documented_layers():
    table = (ROOT / "docs" / "method.md").read_text("utf-8").partition("## Layout")[2]
    order = re.findall(r"^\| `(\w+)(?:/|\.py)` \|", table, re.M)
    layers = {
        path: path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for path in PACKAGE.rglob("*.py")
        if path != PACKAGE / "__init__.py"
    }
    assert sorted(order) == sorted(set(layers.values()))
    upward = {
        (layer, target)
        for path, layer in layers.items()
        for target in imports(path)
        if order.index(target) < order.index(layer)
    }
    assert upward == {("solution", "display"), ("spectrum", "display")}  # the `plot` methods
