"""The highest rates, in the path's proportions, that decode at the scenario's SNR in long frames.

The path is the route along which the users' MSEs fall from 1 to 0, and it gives each user a rate
and an ESE curve. Each step is a pass of `Matching`, which matches a code to each curve. Between
passes, `balanced` evens out the shares of their rates that the users reach. The codes are cut to
the share that all reach, and kept only if density evolution of the whole system decodes them.
"""

import numpy as np

from ..evolution.density import evolve_densities
from ..evolution.system import History, System
from ..evolution.threshold import find_threshold
from ..model import Model
from ..scenario import Scenario
from .code_rates import with_repetition
from .matching import Matching, user_groups, with_enough_layers
from .options import LONG_MAX_DEGREE, DesignOptions
from .power_levels import with_designed_powers

# All were chosen by trial.
MOST_ITERATIONS = 2000
_STEPS = 5
_MOST_STEPS = 14  # while no codes decode
_FEW_GROUPS = 8  # of alike users; with more, a search for the threshold takes too long
_SPARE_DB = 0.02  # aimed at, between the threshold and the SNR
_USUAL_SHARE = 0.93  # of the path's rates, which a fit reaches
_DAMPING = 0.9  # of each correction to the SNR that codes are matched at
_CORRECTION_RANGE_DB = (-2, 0.3)
_THRESHOLD_STEP_DB = 0.04
_THRESHOLD_WITHIN_DB = 0.015
_NEVER_DECODES_DB = -1.0  # the spare SNR of codes that have no threshold


class Fit(Model):
    """`best` has the best codes so far, which carry `share` of the path's rates."""

    matching: Matching
    best: Scenario | None = None
    share: float = 0.0
    steps: int = 0

    @property
    def done(self) -> bool:
        allowed_steps = _STEPS if self.best else _MOST_STEPS
        return self.steps >= allowed_steps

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
    """A fit after its first step, with the layers, repetition and powers chosen."""
    scenario = scenario.replace(users=[user.replace(code=None) for user in scenario.users])
    rates = scenario.gaussian_rates()
    options = options.up_to(LONG_MAX_DEGREE)
    if options.powers == "auto":
        scenario = with_designed_powers(scenario, _USUAL_SHARE * rates)
    scenario = with_enough_layers(scenario)
    if options.repeat != "keep":
        scenario = with_repetition(scenario, _USUAL_SHARE * rates)
    snr_db = scenario.snr_db - options.margin_db - _SPARE_DB
    return fit_step(Fit(matching=Matching.of(scenario, options, rates, snr_db)))


def fit_step(fit: Fit) -> Fit:
    """The fit after one more pass, with the SNR of the next corrected by what was to spare."""
    matching = fit.matching.balanced() if fit.steps else fit.matching
    matching = matching.matched()
    share = min(float(matching.shares.min()), 1.0)
    tried = matching.at_share(share)
    spare_db = _spare_db(tried, tried.snr_db - matching.options.margin_db)
    if spare_db < 0:
        if fit.best is None:  # back off ever faster, until some codes decode
            spare_db *= 1 + fit.steps
    elif share > fit.share:
        fit = fit.replace(best=tried, share=share)
    correction_db = float(np.clip(_DAMPING * (spare_db - _SPARE_DB), *_CORRECTION_RANGE_DB))
    snr_db = matching.snr_db + correction_db
    return fit.replace(matching=matching.replace(snr_db=snr_db), steps=fit.steps + 1)


def _spare_db(scenario: Scenario, snr_db: float) -> float:
    """How far the SNR is above the one that decodes in time. For many groups, only its sign."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)

    def evolve(system: System, snr_db: float, start: object = None, iterations: int = 0) -> History:
        """Run DE from no knowledge whatever the `start`, so that the iterations count."""
        return evolve_densities(system, snr_db, None, MOST_ITERATIONS)

    above_stability_db = snr_db - system.stability_db()
    if user_groups(scenario).max() >= _FEW_GROUPS:
        decodes = evolve_densities(system, snr_db, None, MOST_ITERATIONS).converged
        return min(_SPARE_DB if decodes else -_SPARE_DB, above_stability_db)
    needed_db, _ = find_threshold(
        evolve, system, snr_db, _THRESHOLD_STEP_DB, within_db=_THRESHOLD_WITHIN_DB
    )
    spare_db = _NEVER_DECODES_DB if needed_db is None else snr_db - needed_db
    return min(spare_db, above_stability_db)
