"""The SNR that some codes need at their length, as a result and in words."""

from typing import Any, Self

from ...analysis.wording import power_of_ten
from ...model import Model
from ...scenario import MAX_SNR_DB
from ..counting.tally import PointTally
from .evidence import Evidence, Outcome
from .target import Target

# Two points show the slope of a floor if each has so many failures, and they lie so far apart.
_FLOOR_POINT_ERRORS, _FLOOR_SPAN_DB = 5, 0.5


class Requirement(Model):
    """`snr_db` meets the `target` with frames of `length` bits; `interval_db` is its 95% interval.

    Both are `None` until the waterfall is found, and if the target is "unreachable". `limit_db` is
    the Shannon limit for that target. `bound_db` is the normal approximation, or with fading for
    each frame, the SNR at which outage meets the target. An "extrapolated" answer extends the
    waterfall below `lowest_rate`, or scales it from a `simulated_length`; it cannot see a floor
    that was not reached. `floor_from_db` is where one begins, if one was.
    """

    target: Target
    length: int
    outcome: Outcome
    snr_db: float | None
    interval_db: tuple[float, float] | None
    bound_db: float
    limit_db: float
    floor_from_db: float | None
    lowest_rate: float | None
    simulated_length: int
    frames: int
    frame_errors: int
    cpu_seconds: float
    tallies: tuple[PointTally, ...] = ()

    @classmethod
    def of(cls, evidence: Evidence, outcome: Outcome) -> Self:
        interval = None if outcome == "unreachable" else evidence.interval_db
        return cls(
            target=evidence.settings.target,
            length=evidence.settings.frame.length,
            outcome=outcome,
            snr_db=interval and round(interval[1], 3),
            interval_db=interval and (round(interval[0], 3), round(interval[2], 3)),
            bound_db=evidence.start.bound_db,
            limit_db=evidence.start.limit_db,
            floor_from_db=None if evidence.is_scaled else evidence.floor_from_db,
            lowest_rate=evidence.lowest_rate,
            simulated_length=evidence.start.length,
            frames=evidence.frames,
            frame_errors=sum(point.frame_errors for point in evidence.points),
            cpu_seconds=evidence.cpu_seconds,
            tallies=[point.replace(path=None) for point in evidence.points],
        )

    def is_met_at(self, snr_db: float) -> bool | None:
        """`None` while that SNR lies within the interval, or nothing is known of it yet."""
        if self.interval_db is None:
            return False if self.outcome == "unreachable" or snr_db < self.limit_db else None
        low, high = self.interval_db
        return None if low <= snr_db < high else snr_db >= high

    @property
    def beats_bound(self) -> bool:
        """Whether the codes need less than `bound_db`, as frames of a few bits can."""
        return self.interval_db is not None and self.interval_db[1] < self.bound_db

    def headline(self, snr_db: float | None = None) -> str:
        """With the SNR that the reader has, if given."""
        question = f"At n = {self.length:,} and {self.target.describe()}"
        if self.outcome == "unreachable":
            return (
                f"At n = {self.length:,}, no SNR up to {MAX_SNR_DB:g} dB gives these codes "
                f"{self.target.describe()}"
            )
        if self.snr_db is None or self.interval_db is None:
            state = "is being measured" if self.outcome == "searching" else "was not found in time"
            return f"{question}, the SNR needed {state}"
        have = "" if snr_db is None else f"; you have {snr_db:g} dB".replace("-", "−")
        return f"{question}, these codes need {self.amount()}{have}"

    def amount(self) -> str:
        """Such as `3.05 ± 0.08 dB`."""
        if self.snr_db is None or self.interval_db is None:
            return "no SNR is enough" if self.outcome == "unreachable" else "not found"
        low, high = self.interval_db
        error = max(self.snr_db - low, high - self.snr_db, 0.01)
        digits = 2 if error < 0.25 else 1
        need = f"{self.snr_db:.{digits}f} ± {error:.{digits}f} dB"
        if error > 0.4:
            need = f"{low:.1f} to {high:.1f} dB"
        return "about " * (self.outcome == "extrapolated") + need.replace("-", "−")

    def explanation(self) -> str:
        kind, counted = self.target.kind.upper(), f"{self.frames:,} frames"
        lowest = f"{kind} {power_of_ten(self.lowest_rate or 1)}"
        counted += f", of which {self.frame_errors:,} failed"
        method = {
            "searching": f"Still measuring: {counted}.",
            "measured": f"Measured on {counted}; the interval is 95%.",
            "extrapolated": f"Extrapolated from {lowest}, the lowest measured in the time allowed "
            f"({counted}). An error floor below that would raise it.",
            "out of time": f"The time allowed covered only {counted}. Allow more, or shorten them.",
            "unreachable": f"Even at {MAX_SNR_DB:g} dB, too many frames fail. Lower the rates, "
            "make the powers unequal, or design other codes.",
        }[self.outcome]
        if self.simulated_length != self.length and self.snr_db is not None:
            method = (
                f"Extrapolated from the waterfall at n = {self.simulated_length:,} ({counted}) and "
                "the threshold of density evolution. An error floor would raise it."
            )
        if self.floor_from_db is not None:
            method += f" {self._floor_sentences(self.floor_from_db)}"
        if self.beats_bound:
            method += " The estimates for the best codes do not hold for so few bits."
        return method

    def _floor_sentences(self, from_db: float) -> str:
        """How fast a floor falls is said only as far as it was measured."""
        text = (
            f"These codes have an error floor: from {from_db:.1f} dB on, frames fail with only a "
            "few wrong bits, and the error rate falls more slowly than in the waterfall."
        )
        counted = [
            point
            for point in sorted(self.tallies, key=lambda point: point.snr_db)
            if point.snr_db >= from_db and point.frame_errors >= _FLOOR_POINT_ERRORS
        ]
        if counted and counted[-1].snr_db - counted[0].snr_db >= _FLOOR_SPAN_DB:
            first, last = (
                f"{power_of_ten(point.frame_errors / point.frames)} at {point.snr_db:.1f} dB"
                for point in (counted[0], counted[-1])
            )
            text += f" The FER is about {first}, and {last}."
        return text

    def to_json(self) -> dict[str, Any]:
        """What `idma required --json` prints."""
        points = [tally.summary() for tally in sorted(self.tallies, key=lambda t: t.snr_db)]
        floor = {"floor": self.floor_from_db is not None, "points": points}
        extrapolated = {"extrapolated": self.outcome == "extrapolated"}
        return self.model_dump(mode="json", exclude={"tallies"}) | extrapolated | floor

    def _repr_markdown_(self) -> str:
        return f"**{self.headline()}.** {self.explanation()}"
