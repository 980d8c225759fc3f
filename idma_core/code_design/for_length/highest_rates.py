"""A design for the highest rates that work at the given SNR, which `ContestSettings.fit` asks for.

The scenario's decoding path gives each user a rate. A `share` is the fraction of those rates that a
trial's codes have, so the users keep their proportions. A style is a shape of protograph.

Each measurement says how far its codes are from the Shannon limit. The next round builds the best
style again, at the share of the path's rates that codes with such a gap should just carry.
"""

from scipy.optimize import brentq

from ...codes.kinds.nr import MIN_K  # the message bits of the shortest 5G NR code
from ...scenario import Scenario
from ...theory.arrays import Floats
from ..matching import with_enough_layers
from . import constants
from .candidates import Recipe, message_bits
from .contest import Contest, within_detector
from .trial import Trial

_SHARE_TOLERANCE = 1e-3  # how closely a share is solved for


class HighestRates(Contest):
    """Plans each round's trials, or none to end the search. `rounds` counts the rounds planned.

    The first two rounds may measure at an error rate that is cheaper than the true target.
    """

    @classmethod
    def _prepared(cls, scenario: Scenario, rates: Floats) -> Scenario:
        """The scenario with the layers that its rates need, if its detector can take so many."""
        layered = with_enough_layers(scenario, loss=constants.MOST_CONSTELLATION_LOSS)
        return within_detector(layered, scenario)

    @property
    def best(self) -> Trial | None:
        """The trial of the highest rates that works at the SNR. Of equals, the one needing less."""
        passing = [trial for trial in self._latest_measurements() if self._passes(trial)]
        return max(passing, key=lambda trial: (trial.share, -trial.required_db), default=None)

    def _reserves(self) -> list[Trial]:
        """Every trial that works, since a better one may fail when it is confirmed."""
        return [trial for trial in self.trials if self._passes(trial)]

    def _describe_rate(self, designed: Scenario) -> str:
        of_capacity = designed.code_rates().sum() / designed.sum_capacity()
        return f"{super()._describe_rate(designed)}, {of_capacity:.0%} of capacity"

    def _next_round(self) -> list[Trial]:
        if self.rounds == 0:
            return self._first_round()
        if self._is_too_short_for_ldpc():
            return self._convolutional_round()
        if self.rounds == 1:
            return self._styles_round()
        return self._final_round()

    def _first_round(self) -> list[Trial]:
        """Quick builds, at rates that the usual gap of each family should safely allow."""
        trials = []
        for recipe in self._first_recipes():
            gap_db = constants.USUAL_GAP_DB[recipe.family] + constants.FIRST_ROUND_MARGIN_DB
            trials.append(self._new_trial(recipe, self._share_for_gap(gap_db), "first"))
        return trials

    def _styles_round(self) -> list[Trial]:
        """Every promising recipe, at the share that the first round's leader suggests."""
        ranked = self._ranked()  # the nearest to its Shannon limit first
        designed = [trial for trial in ranked if trial.recipe.family != "5G NR"]
        if ranked:
            leader = designed[0] if designed else ranked[0]
            share = self._share_after(leader, constants.STYLES_ROUND_MARGIN_DB)
        else:
            share = constants.FALLBACK_SHARE_FACTOR * self.trials[0].share
        recipes = self._recipes(share) or [Recipe(family="5G NR")]
        return [self._new_trial(recipe, share, "styles") for recipe in recipes]

    def _final_round(self) -> list[Trial]:
        """The leading recipe with new seeds: once with a small margin, and once with a larger."""
        best = self.best
        if self.rounds >= constants.MOST_ROUNDS or (best and best.stage == "confirm"):
            return []
        ranked = self._ranked()
        if not ranked:
            last = self.trials[-1]
            share = constants.FALLBACK_SHARE_FACTOR * last.share
            return [self._new_trial(last.recipe, share, "final")]
        at_true_target = [trial for trial in ranked if trial.stage in ("final", "confirm")]
        leader = at_true_target[0] if at_true_target else ranked[0]
        doublings = max(self.rounds - constants.STEADY_ROUNDS, 0)
        margin_db = constants.FINAL_MARGIN_DB * 2**doublings
        shares = [
            self._share_after(leader, margin_db * multiple)
            for multiple in constants.FINAL_MARGIN_MULTIPLES
        ]
        if best:
            boldest_share = shares[0]
            is_near_enough = best.share > constants.NEAR_ENOUGH_SHARE * boldest_share
            if is_near_enough or self.rounds >= constants.ENOUGH_ROUNDS:
                return []
        return [
            self._new_trial(leader.recipe.replace(seed=seed, effort=1.0), share, "final")
            for seed, share in enumerate(shares, start=len(self.trials))
        ]

    def _is_too_short_for_ldpc(self) -> bool:
        """Whether the rates have come down to the shortest 5G code, and no LDPC code works."""
        shortest_share = (1 + _SHARE_TOLERANCE) * self._share_for_bits(MIN_K)
        if min(trial.share for trial in self.trials) > shortest_share:
            return False
        best = self.best
        return best is None or best.recipe.family == "convolutional"

    def _convolutional_round(self) -> list[Trial]:
        """The next trial of a bisection on the bits of the shortest message; none at its end."""
        share_per_bit = self._share_for_bits(1)
        best = self.best
        working_bits = round(best.share / share_per_bit) if best else 0
        tried_bits = [
            round(trial.share / share_per_bit)
            for trial in self.trials
            if trial.recipe.family == "convolutional"
        ]
        failed_bits = [bits for bits in tried_bits if bits > working_bits]
        beyond_path_bits = int(1 / share_per_bit) + 1  # the fewest whose share exceeds 1
        too_many_bits = min(MIN_K, beyond_path_bits, *failed_bits)
        if too_many_bits <= working_bits + 1:
            return []
        share = share_per_bit * ((working_bits + too_many_bits) // 2)
        return [self._new_trial(Recipe(family="convolutional"), share, "final")]

    @property
    def _available_db(self) -> float:
        return self.scenario.snr_db - self.settings.options.margin_db

    def _passes(self, trial: Trial) -> bool:
        return self._required_at_true_target_db(trial) <= self._available_db

    def _cost_of_length_db(self, share: float) -> float:
        """What the frame's length is expected to cost real codes at these rates."""
        return constants.LENGTH_LOSS_FACTOR * self._length_loss_db(share, self.settings.target)

    def _share_after(self, trial: Trial, margin_db: float) -> float:
        """The share at which codes as good as this trial's would work with that margin."""
        gap_db = self._gap_db(trial) - self._cost_of_length_db(trial.share)
        share = self._share_for_gap(gap_db + margin_db)
        return max(share, constants.LEAST_SHARE_FACTOR * trial.share)

    def _share_for_gap(self, gap_db: float) -> float:
        """The share at which codes with that gap, besides what their length costs, just work."""

        def shortfall_db(share: float) -> float:
            required_db = self._limit_db(share) + gap_db + self._cost_of_length_db(share)
            return required_db - self._available_db

        if shortfall_db(1.0) <= 0:
            return 1.0
        least = min(self._share_for_bits(MIN_K), 1.0)
        if shortfall_db(least) >= 0:
            return least
        return float(brentq(shortfall_db, least, 1.0, xtol=_SHARE_TOLERANCE))

    def _share_for_bits(self, bits: int) -> float:
        """The share at which the shortest of the users' messages has the length `bits`."""
        return float(bits / message_bits(self.scenario, self.rates_at(1.0)).min())
