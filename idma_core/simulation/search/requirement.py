"""The SNR that some codes need at their length, as a result and in words."""

import math
from typing import Any, Self

from ...analysis.wording import power_of_ten
from ...saving import Savable
from ...scenario import MAX_SNR_DB
from ..counting.tally import PointTally
from .evidence import Evidence, Outcome
from .target import Target

# All of these were chosen by trial.
# Two points show the slope of a floor if each has this many failures, and they lie this far apart.
_FLOOR_POINT_ERRORS, _FLOOR_SPAN_DB = 5, 0.5
# By its uncertainty, an SNR is written with two decimals, with one, or as a range.
_TWO_DECIMALS_BELOW_DB, _RANGE_ABOVE_DB = 0.25, 0.4
_LEAST_UNCERTAINTY_DB = 0.01
_STORED_DECIMALS = 3


class Requirement(Savable):
    """The result of a search for the SNR that meets an error rate.

    `snr_db` meets the `target` with frames of `length` bits; `interval_db` is its 95% interval.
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
        """Sum up the evidence of a search, whether or not it has ended."""
        snr_db = interval_db = None
        is_premature = outcome in ("searching", "out of time") and evidence.is_below_bound
        if outcome != "unreachable" and evidence.interval_db is not None and not is_premature:
            low, snr_db, high = (round(value, _STORED_DECIMALS) for value in evidence.interval_db)
            interval_db = low, high
        return cls(
            target=evidence.settings.target,
            length=evidence.settings.frame.length,
            outcome=outcome,
            snr_db=snr_db,
            interval_db=interval_db,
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
        """Return whether this SNR meets the target.

        That is `None` while it lies within the interval, or nothing is known of it yet.
        """
        if self.interval_db is None:
            if self.outcome == "unreachable" or snr_db < self.limit_db:
                return False
            return None
        low, high = self.interval_db
        if low <= snr_db < high:
            return None
        return snr_db >= high

    @property
    def beats_bound(self) -> bool:
        """Whether the codes need less than `bound_db`, as frames of a few bits can."""
        return self.interval_db is not None and self.interval_db[1] < self.bound_db

    def headline(self, snr_db: float | None = None, quantity: str = "") -> str:
        """Return the answer in one line, with the SNR that the reader has, if that is given.

        A `quantity`, such as "an Eb/N0", names the figures if they are not sum SNRs.
        """
        question = f"At n = {self.length:,} and {self.target.describe()}"
        if self.outcome == "unreachable":
            return (
                f"At n = {self.length:,}, no SNR up to {MAX_SNR_DB:g} dB gives these codes "
                f"{self.target.describe()}"
            )
        if self.snr_db is None or self.interval_db is None:
            state = "is being measured" if self.outcome == "searching" else "was not found in time"
            return f"{question}, the SNR needed {state}"
        amount = f"{quantity} of {self.amount()}" if quantity else self.amount()
        answer = f"{question}, these codes need {amount}"
        if snr_db is not None:
            answer += _with_minus_signs(f"; you have {round(snr_db, _STORED_DECIMALS):g} dB")
        return answer

    def amount(self) -> str:
        """Return the SNR needed as text, such as `3.05 ± 0.08 dB`."""
        if self.snr_db is None or self.interval_db is None:
            return "no SNR is enough" if self.outcome == "unreachable" else "not found"
        low, high = self.interval_db
        uncertainty = max(self.snr_db - low, high - self.snr_db, _LEAST_UNCERTAINTY_DB)
        if uncertainty < _TWO_DECIMALS_BELOW_DB:
            text = f"{self.snr_db:.2f} ± {uncertainty:.2f} dB"
        elif uncertainty <= _RANGE_ABOVE_DB:
            text = f"{self.snr_db:.1f} ± {uncertainty:.1f} dB"
        else:
            text = f"{low:.1f} to {high:.1f} dB"
        if self.outcome == "extrapolated":
            text = f"about {text}"
        return _with_minus_signs(text)

    def loss_db(self, reference: "Requirement") -> float | None:
        """Return how much more SNR this needs than the `reference`, if both are known."""
        if self.snr_db is None or reference.snr_db is None:
            return None
        return round(self.snr_db - reference.snr_db, _STORED_DECIMALS)

    def beside(self, reference: "Requirement", name: str) -> str:
        """Return a sentence on the `reference`, which was measured with what `name` says."""
        loss_db = self.loss_db(reference)
        if reference.snr_db is None:
            state = "is being measured" if reference.outcome == "searching" else "was not found"
            if reference.outcome == "unreachable":
                return f"With {name}, no SNR is enough."
            return f"With {name}, the SNR needed {state}."
        text = f"With {name}, they need {reference.amount()}"
        if reference.outcome == "searching":
            text += " so far"
        if loss_db is None or self.interval_db is None or reference.interval_db is None:
            return f"{text}."
        widths = [high - low for low, high in (self.interval_db, reference.interval_db)]
        change = f"{abs(loss_db):.1f} ± {max(math.hypot(*widths) / 2, 0.1):.1f} dB"
        return f"{text}, so your receiver {'loses' if loss_db >= 0 else 'gains'} {change}."

    def explanation(self) -> str:
        """Return a few sentences on how the answer was found, and how far it can be trusted."""
        text = self._method_sentences()
        if self.floor_from_db is not None:
            text += f" {self._floor_sentences(self.floor_from_db)}"
        if self.beats_bound:
            text += " The estimates for the best codes do not hold for so few bits."
        return text

    def _method_sentences(self) -> str:
        """Say what the answer rests on, or why there is none."""
        counted = f"{self.frames:,} frames, of which {self.frame_errors:,} failed"
        if self.simulated_length != self.length and self.snr_db is not None:
            return (
                f"Extrapolated from the waterfall at n = {self.simulated_length:,} ({counted}) and "
                "the threshold of density evolution. An error floor would raise it."
            )
        if self.outcome == "searching":
            return f"Still measuring: {counted}."
        if self.outcome == "measured":
            return f"Measured on {counted}; the interval is 95%."
        if self.outcome == "extrapolated":
            lowest = f"{self.target.kind.upper()} {power_of_ten(self.lowest_rate or 1)}"
            return (
                f"Extrapolated from {lowest}, the lowest measured in the time allowed "
                f"({counted}). An error floor below that would raise it."
            )
        if self.outcome == "out of time":
            return f"The time allowed covered only {counted}. Allow more, or shorten them."
        return (
            f"Even at {MAX_SNR_DB:g} dB, too many frames fail. Lower the rates, "
            "make the powers unequal, or design other codes. In short frames, the interleavers "
            "of another seed may do better."
        )

    def _floor_sentences(self, from_db: float) -> str:
        """Describe the error floor, and say how fast it falls only as far as that was measured."""
        text = (
            f"These codes have an error floor: from {from_db:.1f} dB on, frames fail with only a "
            "few wrong bits, and the error rate falls more slowly than in the waterfall."
        )
        on_floor = [
            point
            for point in self._tallies_by_snr()
            if point.snr_db >= from_db and point.frame_errors >= _FLOOR_POINT_ERRORS
        ]
        if on_floor and on_floor[-1].snr_db - on_floor[0].snr_db >= _FLOOR_SPAN_DB:
            text += (
                f" The FER is about {_fer_at_snr(on_floor[0])}, and {_fer_at_snr(on_floor[-1])}."
            )
        return text

    def _tallies_by_snr(self) -> list[PointTally]:
        return sorted(self.tallies, key=lambda tally: tally.snr_db)

    def to_json(self) -> dict[str, Any]:
        """Return what `idma required --json` prints."""
        return {
            **self.model_dump(mode="json"),
            "extrapolated": self.outcome == "extrapolated",
            "floor": self.floor_from_db is not None,
            "points": [tally.summary() for tally in self._tallies_by_snr()],
        }

    def __repr__(self) -> str:
        return f"<Requirement: {self.headline()}>"

    def _repr_markdown_(self) -> str:
        return f"**{self.headline()}.** {self.explanation()}"


def _fer_at_snr(point: PointTally) -> str:
    return f"{power_of_ten(point.frame_errors / point.frames)} at {point.snr_db:.1f} dB"


def _with_minus_signs(text: str) -> str:
    return text.replace("-", "−")
