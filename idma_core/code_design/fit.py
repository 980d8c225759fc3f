"""The highest rates, in the path's proportions, that decode at the scenario's SNR in long frames.

Each step is a pass of `matching`. Its codes are cut to the share of the path's rates that all users
reach, and kept only if density evolution of the whole system decodes them.
"""

import numpy as np

from ..evolution.density import evolve_densities
from ..evolution.system import History, System
from ..evolution.threshold import find_threshold
from ..model import Model
from ..scenario import Scenario
from .algorithm_1 import LONG_MAX_DEGREE, DesignOptions, with_repetition
from .matching import Matching, alike, with_enough_layers
from .power_levels import with_designed_powers

MOST_ITERATIONS = 2000
_STEPS, _MOST_STEPS, _FEW_GROUPS = 5, 14, 8
_SPARE_DB, _USUAL_SHARE = 0.02, 0.93


class Fit(Model):
    """`best` has the best codes so far, which carry `share` of the path's rates."""

    matching: Matching
    best: Scenario | None = None
    share: float = 0.0
    steps: int = 0

    @property
    def done(self) -> bool:
        return self.steps >= (_STEPS if self.best else _MOST_STEPS)

    @property
    def progress(self) -> float:
        return 1.0 if self.done else min(self.steps / _STEPS, 0.9)

    def summary(self) -> str:
        if self.best is None:
            return "no codes decode yet"
        rate = self.best.code_rates().sum()
        return (
            f"sum rate {rate:.4g}, {rate / self.best.sum_capacity():.1%} of capacity; it decodes "
            f"at {self.best.snr_db:g} dB by density evolution, for very long codes"
        )


def start_fit(scenario: Scenario, options: DesignOptions) -> Fit:
    scenario = scenario.replace(users=[user.replace(code=None) for user in scenario.users])
    rates, options = scenario.gaussian_rates(), options.up_to(LONG_MAX_DEGREE)
    if options.powers == "auto":
        scenario = with_designed_powers(scenario, _USUAL_SHARE * rates)
    scenario = with_enough_layers(scenario)
    if options.repeat != "keep":
        scenario = with_repetition(scenario, _USUAL_SHARE * rates)
    snr_db = scenario.snr_db - options.margin_db - _SPARE_DB
    return fit_step(Fit(matching=Matching.of(scenario, options, rates, snr_db)))


def fit_step(fit: Fit) -> Fit:
    matching = (fit.matching.balanced() if fit.steps else fit.matching).matched()
    share = min(float(matching.shares.min()), 1.0)
    tried = matching.at_share(share)
    spare_db = _spare_db(tried, tried.snr_db - matching.options.margin_db)
    if spare_db < 0:
        spare_db *= 1 + fit.steps * (fit.best is None)
    elif share > fit.share:
        fit = fit.replace(best=tried, share=share)
    snr_db = matching.snr_db + float(np.clip(0.9 * (spare_db - _SPARE_DB), -2, 0.3))
    return fit.replace(matching=matching.replace(snr_db=snr_db), steps=fit.steps + 1)


def _spare_db(scenario: Scenario, snr_db: float) -> float:
    """How far the SNR is above the one that decodes in time. For many users, only its sign."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)

    def evolve(system: System, snr_db: float, start: object = None, iterations: int = 0) -> History:
        """Always from no knowledge, so that the iterations count."""
        return evolve_densities(system, snr_db, None, MOST_ITERATIONS)

    stable_db = snr_db - system.stability_db()
    if alike(scenario).max() >= _FEW_GROUPS:
        decodes = evolve_densities(system, snr_db, None, MOST_ITERATIONS).converged
        return min(_SPARE_DB if decodes else -_SPARE_DB, stable_db)
    needed_db, _ = find_threshold(evolve, system, snr_db, 0.04, within_db=0.015)
    return min(-1.0 if needed_db is None else snr_db - needed_db, stable_db)
