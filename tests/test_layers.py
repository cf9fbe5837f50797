"""The package's folders are layers, and imports point down."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "wkb"
MODULES = [path for path in PACKAGE.rglob("*.py") if path != PACKAGE / "__init__.py"]
LAYERS = """display asymptotic spectrum solver proof symbolic solution iteration mesh problem
progress errors arrays""".split()  # from the top down


def name_of(path):
    return path.relative_to(PACKAGE).with_suffix("").parts


def imports(path):
    """Each of our modules that this one imports, and whether it does so inside a function."""
    tree = ast.parse(path.read_text("utf-8"))
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    late = {node for function in functions for node in ast.walk(function)}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            folder = name_of(path)[: -node.level]
            for target in [node.module] if node.module else [alias.name for alias in node.names]:
                yield (*folder, *target.split(".")), node in late


def test_imports_point_down():
    assert {name_of(path)[0] for path in MODULES} == set(LAYERS)
    upward = {
        (target, is_late)
        for path in MODULES
        for target, is_late in imports(path)
        if LAYERS.index(target[0]) < LAYERS.index(name_of(path)[0])
    }
    assert upward == {(("display", name), True) for name in ("plot", "plot_levels")}  # by `plot()`


def test_no_modules_import_each_other():
    needs = {
        name_of(path): {to for to, is_late in imports(path) if not is_late} for path in MODULES
    }
    assert len(list(TopologicalSorter(needs).static_order())) >= len(MODULES)  # a cycle raises
