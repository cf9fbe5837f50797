"""The few names that every layer uses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
ULP = float(np.finfo(float).eps)  # the relative spacing of doubles
UNDERFLOW = -745.2  # the logarithm of a number too small for a double
