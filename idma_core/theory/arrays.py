"""The array type that the formulas share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
