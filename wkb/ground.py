"""The two names that every layer uses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
ULP = float(np.finfo(float).eps)  # the relative spacing of doubles
