"""An error rate to be met, and what a tally says about it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from ...analysis.wording import power_of_ten
from ...errors import InputError, quote
from ...model import Model, Number
from ...numbers import parse_number
from ...scenario import Scenario
from ...theory.finite_length import ErrorKind, References, references
from ..counting.tally import PointTally

LOWEST_TARGET, HIGHEST_TARGET = 1e-9, 0.5
_LEAST_IN_PERCENT = 0.01  # a BLER from here up is written in percent

_TYPED_TARGET = re.compile(
    r"(?P<kind>fer|bler|ber)?[ =:]*(?P<rate>.+?) ?(?P<percent>%)?(?P<per_user> per.user)?"
)


class ErrorCount(NamedTuple):
    """The errors at one SNR, counted in frames, in users' blocks or in bits."""

    errors: float
    trials: float
    squares: float  # the sum of the square of each frame's errors
    failures: float  # the frames with any error
    frames: int

    @property
    def rate(self) -> float:
        return self.errors / self.trials


class Target(Model):
    """An error rate that is to be met.

    The FER counts frames in which any user is wrong, and the BLER is the mean of the users' own
    FERs. With `per_user`, the worst user's FER or BER counts. One user's BLER is its FER, so the
    kind `bler` then becomes `fer`.
    """

    kind: ErrorKind = "fer"
    rate: Annotated[Number, Field(ge=LOWEST_TARGET, le=HIGHEST_TARGET)] = 0.01
    per_user: bool = False

    @model_validator(mode="after")
    def _take_own_bler_as_fer(self) -> Self:
        if self.kind == "bler" and self.per_user:
            object.__setattr__(self, "kind", "fer")  # the model is frozen
        return self

    def describe(self) -> str:
        """Return the target as a phrase for a sentence."""
        text = f"{self.kind.upper()} {power_of_ten(self.rate)}"
        return f"{text} for each user" if self.per_user else text

    def as_text(self) -> str:
        """Return the target as it would be typed, such as `FER 1e-3 per user`."""
        rate = f"{self.rate:.2e}".replace(".00e", "e").replace("e-0", "e-")
        if self.kind == "bler" and self.rate >= _LEAST_IN_PERCENT:
            rate = f"{100 * self.rate:g}%"
        text = f"{self.kind.upper()} {rate}"
        return f"{text} per user" if self.per_user else text

    @classmethod
    def from_text(cls, text: str) -> "Target":
        """Read a target such as `1e-3`, `BLER 1%`, `BER 10^-5` or `FER 0.01 per user`."""
        match = _TYPED_TARGET.fullmatch(text.strip().lower())
        rate_text = re.sub(r"^10\^", "1e", match["rate"]) if match else ""
        rate = parse_number(rate_text, "target")
        assert match  # or else `parse_number` has refused the empty text
        if match["percent"]:
            rate /= 100
        return _checked_target(match["kind"] or "fer", rate, per_user=bool(match["per_user"]))

    @property
    def frame_error_rate(self) -> float:
        """The most frames that may fail, if all users then fail with half their bits wrong."""
        if self.kind == "ber":
            return min(2 * self.rate, HIGHEST_TARGET)
        return self.rate

    def references(self, scenario: Scenario, length: int) -> References:
        """Return the Shannon limit and the finite-length bound for this target and length."""
        # What does not bear on them is blanked, so that more calls hit the cache.
        blanked = scenario.replace(length=length, snr_db=0.0, path=None, name="", receiver={})
        return _references(self, blanked.within_reach())

    def count(self, tally: PointTally, alike: Sequence[Sequence[int]]) -> ErrorCount:
        """Return the tally's errors of this target's kind: of all users, or of the worst one.

        `alike` groups the indices of equal users. Each group is averaged, lest the worst of many be
        taken for the typical.
        """
        if self.kind == "bler":
            return ErrorCount(
                errors=tally.block_errors,
                trials=tally.blocks,
                squares=tally.wrong_user_squares,
                failures=tally.frame_errors,
                frames=tally.frames,
            )
        if not self.per_user:
            return self._error_count(
                frames=tally.frames,
                failures=tally.frame_errors,
                bit_errors=sum(tally.bit_errors_by_user),
                bits=sum(tally.bits_by_user),
                squares=tally.squares,
            )
        count_by_group = [
            self._error_count(
                frames=tally.frames,
                failures=_mean(tally.frame_errors_by_user, users),
                bit_errors=_mean(tally.bit_errors_by_user, users),
                bits=_mean(tally.bits_by_user, users),
                squares=_mean(tally.squares_by_user, users),
            )
            for users in alike
        ]
        return max(count_by_group, key=lambda count: count.rate)

    def _error_count(
        self, frames: int, failures: float, bit_errors: float, bits: float, squares: float
    ) -> ErrorCount:
        if self.kind == "fer":
            return ErrorCount(
                errors=failures, trials=frames, squares=failures, failures=failures, frames=frames
            )
        return ErrorCount(
            errors=bit_errors, trials=bits, squares=squares, failures=failures, frames=frames
        )


def _mean(count_by_user: Sequence[int], users: Sequence[int]) -> float:
    return sum(count_by_user[user] for user in users) / len(users)


@lru_cache(maxsize=64)
def _references(target: Target, scenario: Scenario) -> References:
    assert scenario.length
    return references(
        scenario.channel(),
        scenario.code_rates(),
        round(scenario.length / scenario.data_share),  # the frame with its pilots
        target.kind,
        target.rate,
        target.per_user,
    )


def target_of(
    fer: float | None, ber: float | None, per_user: bool = False, bler: float | None = None
) -> Target | None:
    """Return the target that these options ask for, or `None` if they ask for nothing."""
    rates = {"fer": fer, "bler": bler, "ber": ber}
    given = [(kind, rate) for kind, rate in rates.items() if rate is not None]
    if len(given) > 1:
        raise InputError(given[-1][0], "give only one of a frame, a block and a bit error rate")
    if given:
        return _checked_target(*given[0], per_user)
    return Target(per_user=True) if per_user else None


def _checked_target(kind: str, rate: float, per_user: bool) -> Target:
    """Return the target, or raise an `InputError` that names the kind as the field at fault."""
    try:
        return Target.parse({"kind": kind, "rate": rate, "per_user": per_user})
    except InputError:
        limits = f"from {LOWEST_TARGET:g} to {HIGHEST_TARGET:g}"
        raise InputError(kind, f"must be {limits}, such as 1e-3, not {quote(rate)}") from None
