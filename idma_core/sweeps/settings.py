"""What a sweep is asked: the variables and their values, and what to find at each point."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from ..analysis.wording import NO_FURTHER_USERS, NO_THRESHOLD
from ..errors import InputError, quote
from ..model import Count, Model, Number
from ..numbers import parse_counts, parse_numbers
from ..scenario import MAX_LAYERS, Scenario
from ..simulation import Target, default_length
from ..simulation.settings import MAX_FRAMES, MAX_SEED
from ..snr_units import SnrUnit, offset_db
from .variables import VARIABLES, scenario_at

MAX_SWEEP_POINTS = 100  # of all curves together
MAX_FAMILY = 6  # values of the second variable: a curve for each, as many as there are colours
_LEAST_FRAMES, _MOST_FRAMES = 200, 100_000  # of a point of error rates, by default
_NEED_FRAMES = {"length", "pilots"}  # variables that no threshold depends on
_BER_TARGET = Target(kind="ber", rate=5e-3)  # takes as many frames as the default FER target

Find = Literal["threshold", "required", "ber", "users"]


class Axis(Model):
    """A variable, and its values. Those are kept in rising order, and each only once."""

    key: str
    values: tuple[Number, ...]

    @field_validator("values")
    @classmethod
    def _sort(cls, values: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(values)))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.key not in VARIABLES:
            raise InputError(
                "", f"cannot vary {quote(self.key)}; choose from {', '.join(VARIABLES)}"
            )
        if not self.values:
            raise InputError("", f"{self.key} has no values")
        fractions = [value for value in self.values if value % 1]
        if VARIABLES[self.key].is_whole and fractions:
            raise InputError("", f"{self.key} takes whole numbers, not {quote(fractions[0])}")
        return self

    def as_text(self) -> str:
        """The text of `--vary`."""
        return f"{self.key}={','.join(f'{value:.12g}' for value in self.values)}"


def usual_find(scenario: Scenario, keys: Sequence[str], has_target: bool) -> Find:
    """What a sweep of these variables finds, if nobody says."""
    if "snr_db" in keys:
        return "ber"
    needs_frames = has_target or scenario.fades_slowly or _NEED_FRAMES & set(keys)
    return "required" if needs_frames else "threshold"


def parse_axis(key: str, text: str) -> Axis:
    """The variable with the values in a text such as `2,4,8`, `1:16` or `0:0.5:4`."""
    is_whole = key in VARIABLES and VARIABLES[key].is_whole
    return Axis(key=key, values=parse_counts(text) if is_whole else parse_numbers(text))


class SweepSettings(Model):
    """The first of `vary` runs along the axis, and a second gives a curve for each of its values.

    Each point finds the "threshold" of density evolution, the SNR "required" for the `target`, the
    error rates ("ber"), or the most "users" that meet the target. A simulated point takes up to
    `seconds` of CPU time. It ends sooner when an SNR is known to ±`within_db`, or an error rate has
    `frames` frames or `frame_errors` in error. `snr_unit` is the sum SNR, the SNR per user or
    Eb/N0. A varied SNR is given in it, and any other is held constant in it. `baselines` adds TDMA
    and SIC to a single curve.
    """

    vary: tuple[Axis, ...] = ()
    find: Find = "threshold"
    target: Target = Target()
    snr_unit: SnrUnit = "snr"
    baselines: bool = False
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = 15.0
    within_db: Annotated[Number, Field(ge=0.005, le=3)] = 0.15
    frames: Annotated[Count, Field(ge=1, le=MAX_FRAMES)] | None = None
    frame_errors: Annotated[Count, Field(ge=1, le=MAX_FRAMES)] = 100
    seed: Annotated[Count, Field(ge=0, le=MAX_SEED)] = 1

    @model_validator(mode="before")
    @classmethod
    def _default_target(cls, given: object) -> object:
        """Error rates without a target are those of bits."""
        if isinstance(given, dict) and given.get("target") is None:
            return given | {"target": _BER_TARGET if given.get("find") == "ber" else Target()}
        return given

    @model_validator(mode="after")
    def _check_variables(self) -> Self:
        keys = self.keys
        if len(keys) > 2 or len(set(keys)) < len(keys):
            raise InputError("vary", "takes one variable, or two different ones")
        points = math.prod(len(axis.values) for axis in self.vary)
        if points > MAX_SWEEP_POINTS:
            raise InputError("vary", f"gives {points:,} points; the most is {MAX_SWEEP_POINTS}")
        if len(keys) == 2 and len(self.vary[1].values) > MAX_FAMILY:
            raise InputError("vary", f"the second variable takes {MAX_FAMILY} values at most")
        if "snr_db" in keys and self.finds_snr:
            raise InputError(
                "vary", "the SNR is what this sweep finds; find the error rate instead"
            )
        if self.find == "users" and {"users", "imbalance_db"} & set(keys):
            raise InputError("vary", "this sweep finds the number of equal users; vary another key")
        if self.find == "threshold" and _NEED_FRAMES & set(keys):
            raise InputError(
                "vary", "a threshold is for very long frames and known gains; find the required SNR"
            )
        if self.baselines and len(keys) == 2:
            raise InputError("baselines", "are drawn beside one curve; drop the second variable")
        return self

    @property
    def keys(self) -> list[str]:
        return [axis.key for axis in self.vary]

    @property
    def finds_snr(self) -> bool:
        return self.find in ("threshold", "required")

    @property
    def most_frames(self) -> int:
        """`frames`, or else, within bounds, as many as give the `frame_errors` at the target."""
        usual = round(self.frame_errors / self.target.frame_error_rate)
        return self.frames or min(max(usual, _LEAST_FRAMES), _MOST_FRAMES)

    def points(self) -> list[dict[str, float]]:
        """The variables' values at each point, curve by curve."""
        combinations = product(*(axis.values for axis in reversed(self.vary)))
        return [dict(zip(self.keys, reversed(values), strict=True)) for values in combinations]

    def scenario_of(self, base: Scenario, values: Mapping[str, float]) -> Scenario:
        """The scenario that is worked on at these values, or `InputError` if there is none.

        A search for the users that fit has only users like the first. A simulation at a given SNR
        gets its default length if that changes the rates, and so Eb/N0, as pilots or a tail do.
        """
        if self.find == "users":
            values = {"users": min(len(base.users), MAX_LAYERS // base.users[0].streams), **values}
        scenario = scenario_at(base, values, self.snr_unit)
        if self.finds_snr or scenario.frame_length():
            return scenario
        framed = scenario.replace(length=default_length(scenario))
        if math.isclose(framed.code_rates().sum(), scenario.code_rates().sum()):
            return scenario
        shift_db = offset_db(scenario, self.snr_unit) - offset_db(framed, self.snr_unit)
        return framed.replace(snr_db=scenario.snr_db + shift_db)

    def check(self, scenario: Scenario) -> None:
        """Raise `InputError` if no point of this scenario can have an answer."""
        if self.find == "threshold":
            scenario.codes()  # raises if a user has none
            if scenario.fades_slowly:
                raise InputError("find", f"{NO_THRESHOLD}. So find the required SNR")
        else:
            scenario.decodable_codes()  # raises if a user has no code with a decoder
        if self.find == "users" and scenario.users[0].channel:
            raise InputError("find", NO_FURTHER_USERS)
        refusals = []
        for values in self.points():
            try:
                self.scenario_of(scenario, values)
                return
            except InputError as error:
                refusals.append(error)
        raise InputError("vary", f"no point can be built. At the first, {refusals[0]}")
