"""The outcomes of frames, and their running totals at one SNR."""

from typing import Any, Self

from ..model import Model
from ..scenario import Scenario
from .settings import SimulationSettings


class FrameBatch(Model):
    """The outcomes of consecutive frames, starting with frame number `first`.

    `iterations` has an entry for each frame. `bit_errors` has one only for the frames in error:
    from the frame's number to each user's count of wrong code bits.
    """

    first: int
    iterations: tuple[int, ...]
    bit_errors: dict[int, tuple[int, ...]]
    edges: int  # in all layers' graphs together
    cpu_seconds: float


class PointTally(Model):
    """Totals over frames 0 to `frames` − 1. A frame is in error if any user has a wrong bit."""

    snr_db: float
    layers: tuple[int, ...]
    frames: int = 0
    frame_errors: int = 0
    bits_by_user: tuple[int, ...]
    bit_errors_by_user: tuple[int, ...]
    frame_errors_by_user: tuple[int, ...]
    iterations: int = 0
    edge_iterations: int = 0
    cpu_seconds: float = 0.0

    @classmethod
    def empty(cls, scenario: Scenario, snr_db: float) -> Self:
        zeros = (0,) * len(scenario.users)
        return cls(
            snr_db=snr_db,
            layers=tuple(user.layers for user in scenario.users),
            bits_by_user=zeros,
            bit_errors_by_user=zeros,
            frame_errors_by_user=zeros,
        )

    def finished(self, settings: SimulationSettings) -> bool:
        return self.frames >= settings.frames or self._errors_wanted(settings) <= 0

    def add(self, batch: FrameBatch, settings: SimulationSettings) -> Self:
        """A new tally that includes the next batch, up to the frame that finishes the point.

        Later frames are dropped, so the counts do not depend on how frames were batched.
        """
        if self.finished(settings):
            return self
        if batch.first != self.frames:
            raise ValueError(f"the next frame is {self.frames}, not {batch.first}")
        stop = min(batch.first + len(batch.iterations), settings.frames)
        wanted = self._errors_wanted(settings)
        failed = sorted(frame for frame in batch.bit_errors if frame < stop)[:wanted]
        if len(failed) == wanted:
            stop = failed[-1] + 1
        frames = stop - batch.first
        iterations = sum(batch.iterations[:frames])
        # A frame costs about one iteration more than it counts.
        share = (iterations + frames) / max(sum(batch.iterations) + len(batch.iterations), 1)
        errors = [[batch.bit_errors[f][user] for f in failed] for user in range(len(self.layers))]
        return self.replace(
            frames=stop,
            frame_errors=self.frame_errors + len(failed),
            bits_by_user=[stop * settings.length * layers for layers in self.layers],
            bit_errors_by_user=[
                before + sum(new)
                for before, new in zip(self.bit_errors_by_user, errors, strict=True)
            ],
            frame_errors_by_user=[
                before + len(new) - new.count(0)
                for before, new in zip(self.frame_errors_by_user, errors, strict=True)
            ],
            iterations=self.iterations + iterations,
            edge_iterations=self.edge_iterations + iterations * batch.edges,
            cpu_seconds=self.cpu_seconds + share * batch.cpu_seconds,
        )

    def summary(self) -> dict[str, Any]:
        """Rates and counts, ready for JSON. The rates are `None` until there is a frame."""
        bits, bit_errors = sum(self.bits_by_user), sum(self.bit_errors_by_user)
        return {
            "snr_db": self.snr_db,
            "frames": self.frames,
            "ber": _rate(bit_errors, bits),
            "fer": _rate(self.frame_errors, self.frames),
            "ber_by_user": list(map(_rate, self.bit_errors_by_user, self.bits_by_user)),
            "fer_by_user": [_rate(errors, self.frames) for errors in self.frame_errors_by_user],
            "bits": bits,
            "bit_errors": bit_errors,
            "frame_errors": self.frame_errors,
            "bits_by_user": list(self.bits_by_user),
            "bit_errors_by_user": list(self.bit_errors_by_user),
            "frame_errors_by_user": list(self.frame_errors_by_user),
            "mean_iterations": _rate(self.iterations, self.frames),
            "edge_iterations": self.edge_iterations,
            "cpu_seconds": self.cpu_seconds,
        }

    def _errors_wanted(self, settings: SimulationSettings) -> int:
        return (settings.frame_errors or settings.frames) - self.frame_errors


def _rate(count: int, total: int) -> float | None:
    return count / total if total else None
