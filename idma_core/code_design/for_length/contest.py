"""Which candidates to try for a length, in which order, and which has won.

A quick first round gives something usable. The second tries several styles, at a target that is
cheap to measure. Later rounds use the true target: a fit builds the best style again at the rates
that it should just carry, and a refinement lets the two best meet. Last, the winner is measured
on frames that played no part in choosing it.
"""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field
from scipy.optimize import brentq

from ...codes.kinds.matrix_code import MatrixCode
from ...codes.kinds.nr import MIN_K
from ...errors import InputError
from ...model import Model, Number
from ...scenario import Scenario
from ...simulation.search.evidence import SearchSettings
from ...simulation.search.requirement import Requirement
from ...simulation.search.target import Target
from ...simulation.settings import SimulationSettings
from ...theory.arrays import Floats
from ...theory.finite_length import normal_approximation_db
from ...theory.rates import gaussian_rates
from ..algorithm_1 import DesignOptions
from ..matching import with_enough_layers
from ..refine import check_code_rates
from .candidates import Recipe, message_bits
from .protographs import FEWEST_BITS, Style

_CHEAP_FER, _CONFIRMING_SEED, _MOST_ROUNDS = 0.01, 999, 9
_LONGEST_PROTOGRAPH, _SHORTEST_ENSEMBLE = 20_000, 3000  # in message bits
# A family's usual gap to the Shannon limit is this, plus 2.1 times the normal approximation's.
_USUAL_GAP_DB = {"5G NR": 1.9, "protograph": 0.5, "ensemble": 0.4, "convolutional": 4.0}

Stage = Literal["first", "styles", "final", "confirm"]


class ContestSettings(Model):
    """A `fit` raises the rates until the SNR is used up; else they are the path's.

    `seconds` of CPU time are shared among the measurements. Easy targets need far less.
    """

    options: DesignOptions = DesignOptions()
    fit: bool = True
    target: Target = Target()
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = 900.0


class Trial(Model):
    """Codes at `share` of the path's rates. Until they are built, there is no `scenario`."""

    recipe: Recipe
    share: float
    stage: Stage
    search: SearchSettings
    scenario: Scenario | None = None
    refusal: str = ""
    requirement: Requirement | None = None
    has_ended: bool = False

    @property
    def needs_db(self) -> float:
        """A wary reading of its measurement."""
        found = self.requirement
        if found is None or found.interval_db is None or found.snr_db is None:
            return math.inf
        return (found.snr_db + found.interval_db[1]) / 2


class Contest(Model):
    """`scenario` has the length and no codes. `rates` are those of its path."""

    scenario: Scenario
    settings: ContestSettings
    rates: tuple[float, ...]
    trials: tuple[Trial, ...] = ()
    rounds: int = 0
    done: bool = False

    @classmethod
    def start(cls, scenario: Scenario, settings: ContestSettings) -> Self:
        scenario = scenario.replace(users=[user.replace(code=None) for user in scenario.users])
        channel = scenario.channel(scenario.snr_db - settings.options.margin_db)
        rates = gaussian_rates(channel, scenario.vertices)
        if settings.fit:
            scenario = with_enough_layers(scenario, loss=0.06)
        else:
            check_code_rates(scenario, rates)
        return cls(scenario=scenario, settings=settings, rates=rates.tolist()).advanced()

    @property
    def snr_db(self) -> float:
        return self.scenario.snr_db - self.settings.options.margin_db

    def rates_at(self, share: float) -> Floats:
        return share * np.array(self.rates)

    @property
    def best(self) -> Trial | None:
        """The best that is known to work. Its latest measurement counts."""
        latest = {trial.scenario: trial for trial in self.trials if trial.requirement}
        if self.settings.fit:
            passing = [trial for trial in latest.values() if self._passes(trial)]
            return max(passing, key=lambda t: (t.share, -t.needs_db), default=None)
        stages = ("confirm", "final", "styles", "first")
        working = [trial for trial in latest.values() if trial.needs_db < math.inf]
        late = min((stages.index(trial.stage) for trial in working), default=0)
        judged = [t for t in working if late > 1 or stages.index(t.stage) == late]
        return min(judged, key=lambda trial: trial.needs_db, default=None)

    def _passes(self, trial: Trial) -> bool:
        """At an easier target than the true one, a trial must leave room for the difference."""
        return trial.needs_db + self._harder_db(trial) <= self.snr_db

    def _harder_db(self, trial: Trial) -> float:
        true, used = (
            self._loss_db(trial.share, t) for t in (self.settings.target, trial.search.target)
        )
        return 2.1 * (true - used)

    @property
    def designed(self) -> Scenario | None:
        """The best scenario. Its matrices' names hold no result, which would outlive it."""
        best = self.best
        if not (best and best.scenario and best.requirement):
            return None
        users = len(self.scenario.users)
        name = (
            f"designed for n = {self.scenario.length:,}; {users} {'users' if users > 1 else 'user'}"
            f" at {self.settings.target.describe()}"
        )
        codes = best.scenario.codes()
        named = {c: c.replace(name=name) if isinstance(c, MatrixCode) else c for c in set(codes)}
        return best.scenario.with_codes([named[code] for code in codes])

    def summary(self) -> str:
        best = self.best
        if not (best and best.scenario and best.requirement):
            return "no codes meet the target yet"
        rate = best.scenario.code_rates().sum()
        frames = "that played no part in choosing them" if best.stage == "confirm" else "so far"
        share = f", {rate / best.scenario.sum_capacity():.0%} of capacity" * self.settings.fit
        lack_db = (best.requirement.snr_db or 0) - self.scenario.snr_db
        return (
            f"{best.recipe.family} codes of sum rate {rate:.4g}{share}. "
            f"{best.requirement.headline()}, {best.requirement.outcome} on "
            f"{best.requirement.frames:,} frames {frames}"
            + f". That is {lack_db:.2f} dB more than the scenario has"
            * (lack_db >= 0.005)
        )

    def advanced(self) -> Self:
        """Once all trials so far have ended: with the next round's, or `done`."""
        trials, best = self._next_round(), self.best
        if not trials and best and best.stage != "confirm":
            trials = [self._again(best, "confirm")]
        if not (trials or best):
            refusal = next((t.refusal for t in reversed(self.trials) if t.refusal), "")
            raise InputError(
                "length",
                f"no codes were found that reach {self.settings.target.describe()} at n = "
                f"{self.scenario.length:,}{f' ({refusal})' * bool(refusal)}; use longer frames, "
                "a higher SNR or fewer users",
            )
        # Only the likely winners' matrices are kept.
        kept = {id(t) for t in [best, *self._ranked()[:2]]}
        keeps = {t.scenario for t in self.trials if id(t) in kept or self._is_reserve(t)}
        old = [
            t if t.scenario in keeps else t.replace(scenario=None, requirement=None)
            for t in self.trials
        ]
        return self.replace(trials=[*old, *trials], rounds=self.rounds + 1, done=not trials)

    def _is_reserve(self, trial: Trial) -> bool:
        return self.settings.fit and self._passes(trial)

    def _ranked(self) -> list[Trial]:
        """The most promising first."""
        measured = {trial.scenario: trial for trial in self.trials if trial.needs_db < math.inf}
        return sorted(measured.values(), key=self._gap_db)

    def _gap_db(self, trial: Trial) -> float:
        return trial.needs_db + self._harder_db(trial) - self._limit_db(trial.share)

    def _next_round(self) -> list[Trial]:
        fit, ranked, best = self.settings.fit, self._ranked(), self.best
        if self.rounds == 0:
            quick = [recipe.replace(effort=0.15) for recipe in self._recipes(1.0)[:1]]
            recipes = [*quick, Recipe(family="5G NR")]
            return [self._trial(r, self._usual_share(r, 0.6), "first") for r in recipes]
        is_tiny = min(trial.share for trial in self.trials) <= 1.001 * self._share_with(MIN_K)
        if fit and is_tiny and (not best or best.recipe.family == "convolutional"):
            return self._tiny_round()
        if self.rounds == 1:
            own = [t for t in ranked if t.recipe.family != "5G NR"] or ranked
            share = self._next_share(own[0], -0.1) if own else 0.7 * self.trials[0].share
            recipes = self._recipes(share if fit else 1.0) or [Recipe(family="5G NR")] * fit
            if recipes:
                return [self._trial(recipe, share, "styles") for recipe in recipes]
        if not fit:
            is_cheap = self.settings.target.frame_error_rate >= _CHEAP_FER
            return [
                self._again(t, "final") for t in ranked[: 2 * (self.rounds == 2 and not is_cheap)]
            ]
        if self.rounds >= _MOST_ROUNDS or (best and best.stage == "confirm"):
            return []
        if not ranked:
            last = self.trials[-1]
            return [self._trial(last.recipe, 0.7 * last.share, "final")]
        finals = [trial for trial in ranked if trial.stage in ("final", "confirm")]
        leader, spare_db = (finals or ranked)[0], 0.04 * 2 ** max(self.rounds - 3, 0)
        shares = [self._next_share(leader, spare_db * step) for step in (1, 4)]
        if best and (best.share > 0.98 * shares[0] or self.rounds >= 4):
            return []
        recipes = [leader.recipe.replace(seed=len(self.trials) + i, effort=1.0) for i in range(2)]
        return [self._trial(*pair, "final") for pair in zip(recipes, shares, strict=True)]

    def _tiny_round(self) -> list[Trial]:
        """Even the shortest LDPC code fails. Bisect the message's bits with convolutional ones."""
        one, best = self._share_with(1), self.best
        low = round(best.share / one) if best else 0
        tried = [round(t.share / one) for t in self.trials if t.recipe.family == "convolutional"]
        high = min(MIN_K, int(1 / one) + 1, *(bits for bits in tried if bits > low))
        share = one * ((low + high) // 2)
        return (
            [self._trial(Recipe(family="convolutional"), share, "final")] if high > low + 1 else []
        )

    def _recipes(self, share: float) -> list[Recipe]:
        """The styles worth trying at these sizes, the likeliest first."""
        bits, options = message_bits(self.scenario, self.rates_at(share)), self.settings.options
        typical = float(np.exp(np.log(bits).mean()))
        iterations = round(35 * max(typical / 256, 0.3) ** 0.22)
        degree = round(np.clip(12 * (typical / 256) ** 0.33, 8, 26))
        first = Style(iterations=iterations, max_degree=degree)
        styles = [
            first,
            first.replace(core_rows=4),
            first.replace(iterations=round(1.3 * iterations)),
            first.replace(max_degree=round(0.8 * degree)),
        ]
        constrained = options.degrees is not None or options.check is not None
        recipes = []
        if bits.min() >= FEWEST_BITS and bits.max() <= _LONGEST_PROTOGRAPH and not constrained:
            recipes += [Recipe(family="protograph", style=s, seed=i) for i, s in enumerate(styles)]
        if bits.max() >= _SHORTEST_ENSEMBLE or constrained:
            recipes += [Recipe(family="ensemble", style=style) for style in styles[::2]]
        return recipes

    def _limit_db(self, share: float) -> float:
        return self.scenario.channel().shannon_limit_db(self.rates_at(share))

    def _loss_db(self, share: float, target: Target) -> float:
        given = self.rates_at(share), self.scenario.length or 0, target.frame_error_rate
        loss_db = normal_approximation_db(self.scenario.channel(), *given) - self._limit_db(share)
        # Outage costs a code only what it costs the best one.
        return (loss_db + 1) / 2.1 if self.scenario.fades_slowly else loss_db

    def _usual_share(self, recipe: Recipe, spare_db: float) -> float:
        return self._share_for(_USUAL_GAP_DB[recipe.family] + spare_db)

    def _next_share(self, trial: Trial, spare_db: float) -> float:
        own_db = self._gap_db(trial) - 2.1 * self._loss_db(trial.share, self.settings.target)
        return max(self._share_for(own_db + spare_db), 0.6 * trial.share)

    def _share_for(self, gap_db: float) -> float:
        """At which codes with that gap, besides what their length costs, would just work."""

        def lack(share: float) -> float:
            loss_db = 2.1 * self._loss_db(share, self.settings.target)
            return self._limit_db(share) + gap_db + loss_db - self.snr_db

        least = min(self._share_with(MIN_K), 1.0)
        if not self.settings.fit or lack(1.0) <= 0:
            return 1.0
        return least if lack(least) >= 0 else float(brentq(lack, least, 1.0, xtol=1e-3))

    def _share_with(self, bits: int) -> float:
        """At which the shortest message has so many bits."""
        return float(bits / message_bits(self.scenario, self.rates_at(1.0)).min())

    def _trial(self, recipe: Recipe, share: float, stage: Stage) -> Trial:
        share = share if self.settings.fit else 1.0
        usual_db = _USUAL_GAP_DB[recipe.family] + 1.5 * self._loss_db(share, self.settings.target)
        search = self._search(stage, recipe, self._limit_db(share) + usual_db)
        return Trial(recipe=recipe, share=share, stage=stage, search=search)

    def _again(self, trial: Trial, stage: Stage) -> Trial:
        search = self._search(stage, trial.recipe, trial.needs_db - 0.4)
        return trial.replace(stage=stage, search=search, requirement=None, has_ended=False)

    def _search(self, stage: Stage, recipe: Recipe, start_db: float) -> SearchSettings:
        target = self.settings.target
        if stage in ("first", "styles") and target.frame_error_rate < _CHEAP_FER:
            target = target.replace(rate=target.rate * _CHEAP_FER / target.frame_error_rate)
        part, within_db, errors = {
            "first": (1 / 200, 0.25, 6),
            "styles": (1 / 50, 0.07, 25),
            "final": (1 / 8, 0.06, 25),
            "confirm": (1 / 3, 0.06, 30),
        }[stage]
        # Failed frames take every iteration, and the last ones save few frames of a protograph.
        iterations = 1000 if stage == "confirm" or recipe.family == "ensemble" else 300
        frame = SimulationSettings(
            snr_db=(0.0,),
            length=self.scenario.length,
            iterations=iterations,
            seed=_CONFIRMING_SEED + (stage != "confirm") * (1 + self.rounds),
        )
        return SearchSettings(
            target=target,
            frame=frame,
            within_db=within_db,
            frame_errors=errors,
            seconds=part * self.settings.seconds,
            start_db=start_db,
        )
