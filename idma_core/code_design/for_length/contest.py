"""The record of a design's trials, and all that its goals share.

A quick first round gives something usable. The second tries several styles, at a target that is
cheap to measure. Later rounds use the true target. Last, the winner is measured on frames that
played no part in choosing it. A goal is a subclass, which says what each round tries and which
trial is best. Whoever runs the contest builds and measures the trials, and then calls `advanced`.

A trial is a set of codes and its measurement. Its recipe says how to build them: their family and,
for a protograph, its style or shape. The scenario's path is the route along which the users' MSEs
fall from 1 to 0, and it gives each user a rate.
"""

import math
from abc import abstractmethod
from typing import Self

import numpy as np

from ...codes.code import Code
from ...codes.kinds.matrix_code import MatrixCode
from ...errors import InputError
from ...model import Model
from ...scenario import Scenario
from ...simulation import check_receiver, trial_settings
from ...simulation.search.evidence import SearchSettings
from ...simulation.search.target import Target
from ...theory.arrays import Floats
from ...theory.finite_length import normal_approximation_db
from ...theory.rates import gaussian_rates
from . import constants
from .candidates import Recipe, promising_recipes
from .trial import ContestSettings, Stage, Trial

_CONFIRMING_SEED = 999  # arbitrary; the rounds that choose take the seeds above it
_VISIBLE_DB = 0.005  # less than this prints as 0.00 dB


class Contest(Model):
    """`scenario` has the length and no codes. `rates` are those of its path, in bits a channel use.

    A `share` is a fraction of those rates. `rounds` counts the rounds that have been planned.
    """

    scenario: Scenario
    settings: ContestSettings
    rates: tuple[float, ...]
    trials: tuple[Trial, ...] = ()
    rounds: int = 0
    done: bool = False

    # What each goal provides.

    @classmethod
    @abstractmethod
    def _prepared(cls, scenario: Scenario, rates: Floats) -> Scenario:
        """The scenario to design for. Raises `InputError` if the goal is out of reach."""

    @property
    @abstractmethod
    def best(self) -> Trial | None:
        """The best trial that is known to work."""

    @abstractmethod
    def _next_round(self) -> list[Trial]:
        """The trials of the next round; none once the winner is chosen."""

    def _reserves(self) -> list[Trial]:
        """The trials, besides the most promising, that may yet win."""
        return []

    def _describe_rate(self, designed: Scenario) -> str:
        return f"sum rate {designed.code_rates().sum():.4g}"

    # Running a contest.

    @classmethod
    def start(cls, scenario: Scenario, settings: ContestSettings) -> Self:
        """A new contest, with the trials of its first round."""
        scenario = scenario.replace(users=[user.replace(code=None) for user in scenario.users])
        channel = scenario.channel(scenario.snr_db - settings.options.margin_db)
        rates = gaussian_rates(channel, scenario.vertices)
        scenario = cls._prepared(scenario, rates)
        return cls(scenario=scenario, settings=settings, rates=rates.tolist()).advanced()

    def advanced(self) -> Self:
        """The contest with its next round's trials, or `done`. All trials so far must have ended.

        Raises `InputError` if nothing works and nothing is left to try.
        """
        new_trials = self._next_round()
        if not new_trials:
            best = self.best
            if best is None:
                raise self._failure()
            if best.stage != "confirm":
                new_trials = [self._measured_again(best, "confirm")]
        trials = [*self._pruned_trials(), *new_trials]
        return self.replace(trials=trials, rounds=self.rounds + 1, done=not new_trials)

    def rates_at(self, share: float) -> Floats:
        return share * np.array(self.rates)

    @property
    def designed(self) -> Scenario | None:
        """The best trial's scenario, with its matrices named after the design.

        A name holds no measured SNR, since it stays with the matrix when the scenario changes.
        """
        best = self.best
        if not (best and best.scenario and best.requirement):
            return None
        count = len(self.scenario.users)
        users = f"{count} users" if count > 1 else "1 user"
        target = self.settings.target.describe()
        name = f"designed for n = {self.scenario.length:,}; {users} at {target}"
        codes = best.scenario.codes()
        named = {code: _named(code, name) for code in set(codes)}
        return best.scenario.with_codes([named[code] for code in codes])

    def summary(self) -> str:
        best = self.best
        if not (best and best.scenario and best.requirement):
            return "no codes meet the target yet"
        measured = best.requirement
        which = "that played no part in choosing them" if best.stage == "confirm" else "so far"
        text = (
            f"{best.recipe.family} codes of {self._describe_rate(best.scenario)}. "
            f"{measured.headline()}, {measured.outcome} on {measured.frames:,} frames {which}"
        )
        if measured.snr_db is None:
            return text
        shortfall_db = measured.snr_db - self.scenario.snr_db
        if shortfall_db >= _VISIBLE_DB:
            text += f". That is {shortfall_db:.2f} dB more than the scenario has"
        return text

    def _failure(self) -> InputError:
        refusals = [trial.refusal for trial in self.trials if trial.refusal]
        reason = f" ({refusals[-1]})" if refusals else ""
        remedy = "use longer frames, a higher SNR or fewer users"
        if any(trial.ran_out_of_time for trial in self.trials):
            remedy = f"the time ran out in a measurement, so allow more seconds, or {remedy}"
        return InputError(
            "length",
            f"no codes were found that reach {self.settings.target.describe()} at n = "
            f"{self.scenario.length:,}{reason}; {remedy}",
        )

    def _pruned_trials(self) -> list[Trial]:
        """All trials so far, of which only the likely winners keep their matrices."""
        likely = [self.best, *self._ranked()[: constants.FINALISTS], *self._reserves()]
        kept = {trial.scenario for trial in likely if trial}
        return [
            trial if trial.scenario in kept else trial.replace(scenario=None, requirement=None)
            for trial in self.trials
        ]

    # Comparing trials.

    def _latest_measurements(self) -> list[Trial]:
        """For each set of codes, the last trial that measured it."""
        return list({trial.scenario: trial for trial in self.trials if trial.requirement}.values())

    def _ranked(self) -> list[Trial]:
        """The trials that met their target at some SNR, the nearest to its Shannon limit first."""
        working = {trial.scenario: trial for trial in self.trials if trial.required_db < math.inf}
        return sorted(working.values(), key=self._gap_db)

    def _gap_db(self, trial: Trial) -> float:
        """How far above the Shannon limit of its rates a trial meets the true target."""
        return self._required_at_true_target_db(trial) - self._limit_db(trial.share)

    def _required_at_true_target_db(self, trial: Trial) -> float:
        """The measured SNR, plus an estimate of the difference if its target was an easier one."""
        true_db = self._length_loss_db(trial.share, self.settings.target)
        measured_db = self._length_loss_db(trial.share, trial.search.target)
        return trial.required_db + constants.LENGTH_LOSS_FACTOR * (true_db - measured_db)

    def _limit_db(self, share: float) -> float:
        return self.scenario.channel().shannon_limit_db(self.rates_at(share))

    def _length_loss_db(self, share: float, target: Target) -> float:
        """How far the normal approximation is above the Shannon limit.

        Real codes lose `LENGTH_LOSS_FACTOR` times this. Outage costs a code only what it costs the
        best one, so under slow fading the result is divided by that factor beforehand.
        """
        bound_db = normal_approximation_db(
            self.scenario.channel(),
            self.rates_at(share),
            self.scenario.length or 0,
            target.frame_error_rate,
        )
        loss_db = bound_db - self._limit_db(share)
        if self.scenario.fades_slowly:
            return (loss_db + constants.SLOW_FADING_LOSS_DB) / constants.LENGTH_LOSS_FACTOR
        return loss_db

    # Making trials.

    def _recipes(self, share: float) -> list[Recipe]:
        """The recipes worth trying at these rates, the likeliest first."""
        return promising_recipes(self.scenario, self.rates_at(share), self.settings.options)

    def _first_recipes(self) -> list[Recipe]:
        """A quick build of the likeliest recipe, if there is any, and the standard's codes."""
        likeliest = self._recipes(share=1.0)[:1]
        quick = [recipe.replace(effort=constants.FIRST_ROUND_EFFORT) for recipe in likeliest]
        return [*quick, Recipe(family="5G NR")]

    def _new_trial(self, recipe: Recipe, share: float, stage: Stage) -> Trial:
        loss_db = constants.START_LOSS_FACTOR * self._length_loss_db(share, self.settings.target)
        gap_db = constants.USUAL_GAP_DB[recipe.family] + loss_db
        search = self._search_settings(stage, recipe, self._limit_db(share) + gap_db)
        return Trial(recipe=recipe, share=share, stage=stage, search=search)

    def _measured_again(self, trial: Trial, stage: Stage) -> Trial:
        """A trial of the same codes, on new frames."""
        start_db = None if trial.ran_out_of_time else trial.required_db - constants.START_BELOW_DB
        search = self._search_settings(stage, trial.recipe, start_db)
        return trial.replace(stage=stage, search=search, requirement=None, has_ended=False)

    def _search_settings(
        self, stage: Stage, recipe: Recipe, start_db: float | None
    ) -> SearchSettings:
        target = self.settings.target
        if stage in ("first", "styles"):
            target = cheap_target(target)
        iterations = constants.QUICK_ITERATIONS
        if stage == "confirm" or recipe.family == "ensemble":
            iterations = constants.FULL_ITERATIONS
        seed = _CONFIRMING_SEED if stage == "confirm" else _CONFIRMING_SEED + 1 + self.rounds
        frame = trial_settings(self.scenario, iterations, length=self.scenario.length, seed=seed)
        measurement = constants.MEASUREMENTS[stage]
        return SearchSettings(
            target=target,
            frame=frame,
            within_db=measurement.within_db,
            frame_errors=measurement.frame_errors,
            seconds=measurement.time_share * self.settings.seconds,
            start_db=start_db,
        )


def cheap_target(target: Target) -> Target:
    """The target, or a higher rate of its kind if it is slow to measure."""
    if target.frame_error_rate >= constants.CHEAP_FER:
        return target
    return target.replace(rate=target.rate * constants.CHEAP_FER / target.frame_error_rate)


def within_detector(layered: Scenario, given: Scenario) -> Scenario:
    """The scenario with a design's layers, or with the `given` ones if its detector needs fewer."""
    try:
        check_receiver(layered)
    except InputError:
        return given
    return layered


def _named(code: Code, name: str) -> Code:
    """The code under this name, if it is a matrix. Other kinds have no name."""
    return code.replace(name=name) if isinstance(code, MatrixCode) else code
