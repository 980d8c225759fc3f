"""The table of the estimators for a medium with pilots, by the setting `estimation`."""

from collections.abc import Callable
from functools import partial

from ...media.fading import FadingGains
from .interface import Estimator
from .known_gains import known_gains
from .lmmse import lmmse_estimator

# Each takes the medium, and the variance of a real sample's noise.
ESTIMATORS: dict[str, Callable[[FadingGains, float], Estimator]] = {
    "iterative": partial(lmmse_estimator, refines=True),
    "pilots": partial(lmmse_estimator, refines=False),
    "known": lambda medium, noise: known_gains(medium),
}
