"""From a design's stored settings to the kind of contest that pursues its goal."""

from .contest import Contest
from .highest_rates import HighestRates
from .kept_rates import KeptRates
from .lowest_snr import LowestSnr
from .trial import ContestSettings


def contest_type(settings: ContestSettings) -> type[Contest]:
    if settings.keep_rates:
        return KeptRates
    return HighestRates if settings.fit else LowestSnr
