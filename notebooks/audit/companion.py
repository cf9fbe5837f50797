"""A kernel looks only in its notebook's folder, so this stands in for ../companion."""

import importlib
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
del sys.modules["companion"]
importlib.import_module("companion")
