"""The outcomes of frames, and their running totals at one SNR."""

from typing import Any, Self

from pydantic import model_validator

from ...errors import InputError
from ...model import Model, Number
from ...scenario import Scenario
from ..settings import SimulationSettings
from .intervals import ber_interval, fer_interval


class MeasuredPath(Model):
    """`mse[i]` is each user's MSE, against the bits sent, after `steps[i]` iterations."""

    steps: tuple[int, ...]
    mse: tuple[tuple[Number, ...], ...]


class FrameBatch(Model):
    """The outcomes of consecutive frames, starting with frame number `first`.

    `iterations` has an entry for each frame. `bit_errors` has one only for the frames in error:
    from the frame's number to each user's count of wrong information bits. Those of them that
    were decoded to another codeword are `undetected`. Only frame 0 has its `path` recorded.
    """

    first: int
    iterations: tuple[int, ...]
    bit_errors: dict[int, tuple[int, ...]]
    undetected: tuple[int, ...] = ()
    bits_by_user: tuple[int, ...]  # in one frame
    edges: int  # in all layers' graphs together
    cpu_seconds: float
    path: MeasuredPath | None = None


class PointTally(Model):
    """Totals over frames 0 to `frames` − 1. A frame is in error if any user has a wrong bit.

    Bits are information bits. `squares` sums the square of each frame's bit errors.
    """

    snr_db: Number
    frames: int = 0
    frame_errors: int = 0
    bits_by_user: tuple[int, ...]
    bit_errors_by_user: tuple[int, ...]
    frame_errors_by_user: tuple[int, ...]
    undetected_errors: int = 0
    squares: int = 0
    squares_by_user: tuple[int, ...]
    iterations: int = 0
    edge_iterations: int = 0
    cpu_seconds: Number = 0.0
    path: MeasuredPath | None = None

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        """Tallies also come from files."""
        users, frames = len(self.bits_by_user), self.frames
        by_user = (
            self.bits_by_user,
            self.bit_errors_by_user,
            self.frame_errors_by_user,
            self.squares_by_user,
        )
        counts = [
            frames,
            self.frame_errors,
            self.squares,
            self.iterations,
            *(n for row in by_user for n in row),
        ]
        sound = (
            all(len(row) == users for row in (*by_user, *(self.path.mse if self.path else ())))
            and all(0 <= count < 2**100 for count in counts)
            and max((self.frame_errors, *self.frame_errors_by_user)) <= frames
            and all(wrong <= bits >= frames for bits, wrong in zip(*by_user[:2], strict=True))
            and (not self.path or 0 < len(self.path.steps) == len(self.path.mse))
        )
        if not sound:
            raise InputError("", "these counts contradict one another")
        return self

    @classmethod
    def empty(cls, scenario: Scenario, snr_db: float) -> Self:
        zeros = (0,) * len(scenario.users)
        return cls(
            snr_db=snr_db,
            bits_by_user=zeros,
            bit_errors_by_user=zeros,
            frame_errors_by_user=zeros,
            squares_by_user=zeros,
        )

    def finished(self, settings: SimulationSettings) -> bool:
        out_of_time = settings.seconds is not None and self.cpu_seconds >= settings.seconds
        return out_of_time or self.frames >= settings.frames or self._errors_wanted(settings) <= 0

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
        errors = [[batch.bit_errors[f][k] for f in failed] for k in range(len(batch.bits_by_user))]
        return self.replace(
            frames=stop,
            frame_errors=self.frame_errors + len(failed),
            bits_by_user=[stop * bits for bits in batch.bits_by_user],
            bit_errors_by_user=[
                before + sum(new)
                for before, new in zip(self.bit_errors_by_user, errors, strict=True)
            ],
            frame_errors_by_user=[
                before + len(new) - new.count(0)
                for before, new in zip(self.frame_errors_by_user, errors, strict=True)
            ],
            undetected_errors=self.undetected_errors + sum(f < stop for f in batch.undetected),
            squares=self.squares + sum(sum(batch.bit_errors[f]) ** 2 for f in failed),
            squares_by_user=[
                before + sum(count**2 for count in new)
                for before, new in zip(self.squares_by_user, errors, strict=True)
            ],
            path=self.path or batch.path,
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
            **self._intervals(),
            "undetected_errors": self.undetected_errors,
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

    def ber_with_interval(self, among: range | None = None) -> tuple[float, float, float]:
        """The BER of some users or of all, and the ends of its 95% interval. Needs a frame.

        Several users' errors are taken to come in the same frames, which is the widest case.
        """
        users = slice(None) if among is None else slice(among.start, among.stop)
        errors, bits = sum(self.bit_errors_by_user[users]), sum(self.bits_by_user[users])
        own = self.squares_by_user[users]
        squares = self.squares if among is None else min(len(own) * sum(own), self.squares)
        return errors / bits, *ber_interval(errors, squares, bits, self.frames)

    def _intervals(self) -> dict[str, Any]:
        if not self.frames:
            return {}
        frames, users = self.frames, range(len(self.bits_by_user))
        return {
            "ber_interval": [*self.ber_with_interval()[1:]],
            "fer_interval": [*fer_interval(self.frame_errors, frames)],
            "ber_interval_by_user": [[*self.ber_with_interval(range(k, k + 1))[1:]] for k in users],
            "fer_interval_by_user": [[*fer_interval(n, frames)] for n in self.frame_errors_by_user],
        }

    def _errors_wanted(self, settings: SimulationSettings) -> int:
        return (settings.frame_errors or settings.frames) - self.frame_errors


def _rate(count: int, total: int) -> float | None:
    return count / total if total else None
