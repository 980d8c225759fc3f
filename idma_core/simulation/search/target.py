"""An error rate to be met, and what a tally says about it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...analysis.wording import power_of_ten
from ...errors import InputError, quote
from ...model import Model, Number
from ...numbers import parse_number
from ...scenario import Scenario
from ...theory.finite_length import References, references
from ..counting.tally import PointTally

LOWEST_TARGET, HIGHEST_TARGET = 1e-9, 0.5


class Count(NamedTuple):
    """`errors` in `trials`. `squares` sums each frame's errors squared, over its `failures`."""

    errors: float
    trials: float
    squares: float
    failures: float
    frames: int

    @property
    def rate(self) -> float:
        return self.errors / self.trials


class Target(Model):
    """The FER counts frames in which any user is wrong. With `per_user`, the worst user's."""

    kind: Literal["fer", "ber"] = "fer"
    rate: Annotated[Number, Field(ge=LOWEST_TARGET, le=HIGHEST_TARGET)] = 0.01
    per_user: bool = False

    def describe(self) -> str:
        return f"{self.kind.upper()} {power_of_ten(self.rate)}" + " for each user" * self.per_user

    def as_text(self) -> str:
        rate = f"{self.rate:.2e}".replace(".00e", "e").replace("e-0", "e-")
        return f"{self.kind.upper()} {rate}" + " per user" * self.per_user

    @classmethod
    def from_text(cls, text: str) -> "Target":
        """Such as `1e-3`, `BLER 1%`, `BER 10^-5` or `FER 0.01 per user`."""
        found = re.fullmatch(r"(fer|bler|ber)?[ =:]*(.+?) ?(%)?( per.user)?", text.strip().lower())
        rate = parse_number(re.sub(r"^10\^", "1e", found[2]) if found else "", "target")
        assert found
        rate /= 100 if found[3] else 1
        fer, ber = (None, rate) if found[1] == "ber" else (rate, None)
        return target_of(fer, ber, bool(found[4])) or cls()

    @property
    def frame_error_rate(self) -> float:
        """The most frames that may fail, if a frame that fails has half its bits wrong."""
        return min(self.rate * (2 if self.kind == "ber" else 1), HIGHEST_TARGET)

    def references(self, scenario: Scenario, length: int) -> References:
        """The Shannon limit and the bound for this very target, with frames of that length."""
        return _references(self, scenario.replace(length=length, snr_db=0.0, path=None, name=""))

    def count(self, tally: PointTally, alike: Sequence[Sequence[int]]) -> Count:
        """Users who are `alike` are averaged, lest the worst of many be taken for the typical."""
        if not self.per_user:
            errors, bits = sum(tally.bit_errors_by_user), sum(tally.bits_by_user)
            return self._count(tally.frames, tally.frame_errors, errors, bits, tally.squares)
        rows = (
            tally.frame_errors_by_user,
            tally.bit_errors_by_user,
            tally.bits_by_user,
            tally.squares_by_user,
        )
        means = ([sum(row[k] for k in users) / len(users) for row in rows] for users in alike)
        return max((self._count(tally.frames, *mean) for mean in means), key=lambda c: c.rate)

    def _count(
        self, frames: int, failures: float, errors: float, bits: float, squares: float
    ) -> Count:
        if self.kind == "fer":
            return Count(failures, frames, failures, failures, frames)
        return Count(errors, bits, squares, failures, frames)


@lru_cache(maxsize=64)
def _references(target: Target, scenario: Scenario) -> References:
    assert scenario.length
    system = scenario.channel(), scenario.code_rates(), scenario.length
    return references(*system, target.kind, target.rate, target.per_user)


def target_of(fer: float | None, ber: float | None, per_user: bool = False) -> Target | None:
    """`None` if nothing is asked for."""
    if fer is not None and ber is not None:
        raise InputError("ber", "give a frame error rate or a bit error rate, not both")
    if fer is None and ber is None:
        return Target(per_user=True) if per_user else None
    kind, rate = ("fer", fer) if ber is None else ("ber", ber)
    try:
        return Target.parse({"kind": kind, "rate": rate, "per_user": per_user})
    except InputError:
        limits = f"from {LOWEST_TARGET:g} to {HIGHEST_TARGET:g}"
        raise InputError(kind, f"must be {limits}, such as 1e-3, not {quote(rate)}") from None
