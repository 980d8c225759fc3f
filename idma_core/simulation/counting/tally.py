"""The outcomes of frames, and their running totals at one SNR."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from ...errors import InputError
from ...model import Model, Number
from ...scenario import Scenario
from ...theory.finite_length import ErrorKind
from ..settings import SimulationSettings
from .intervals import ber_interval, bler_interval, fer_interval

# Far above any true count, and low enough that products of counts fit a float.
_COUNT_LIMIT = 2**100
GAIN_ERROR_FRAMES = 100  # the first of a point, in which the error of estimated gains is measured


class MeasuredPath(Model):
    """The decoding path of one frame.

    `mse[i]` is each user's MSE, against the bits sent, after `steps[i]` iterations.
    """

    steps: tuple[int, ...]
    mse: tuple[tuple[Number, ...], ...]


class FrameWork(NamedTuple):
    """What the receiver spent on one frame. The last two are sums over all streams."""

    iterations: int
    detector_passes: int
    decoder_iterations: int
    edge_iterations: int


class FrameBatch(Model):
    """The outcomes of consecutive frames, starting with frame number `first`.

    `work` has a `FrameWork` for each frame. `bit_errors` has one only for the frames in error:
    from the frame's number to each user's count of wrong information bits. Those of them that
    were decoded to another codeword are `undetected`. Only frame 0 has its `path` recorded.
    If the gains are estimated, the first `GAIN_ERROR_FRAMES` have their NMSE in each pass recorded.
    """

    first: int
    work: tuple[tuple[int, int, int, int], ...]
    bit_errors: dict[int, tuple[int, ...]]
    undetected: tuple[int, ...] = ()
    bits_by_user: tuple[int, ...]  # in one frame
    streams: int
    cpu_seconds: float
    path: MeasuredPath | None = None
    gain_errors: tuple[tuple[float, ...], ...] = ()


class PointTally(Model):
    """Totals over frames 0 to `frames` − 1. A frame is in error if any user has a wrong bit.

    Bits are information bits. `squares` sums the square of each frame's bit errors, and
    `block_squares` that of its wrong users. `decoder_iterations` are summed over all `streams`. A
    run that began in a release without these two has `None` for them and for `detector_passes`.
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
    block_squares: int | None = None
    iterations: int = 0
    detector_passes: int | None = None
    decoder_iterations: int | None = None
    streams: Annotated[int, Field(ge=1)] = 1
    edge_iterations: int = 0
    cpu_seconds: Number = 0.0
    path: MeasuredPath | None = None
    gain_errors: tuple[Annotated[Number, Field(ge=0)], ...] | None = None  # summed, for each pass

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        """Refuse counts that no run can give, since tallies also come from files."""
        if not (self._has_consistent_shapes() and self._has_possible_counts()):
            raise InputError("", "these counts contradict one another")
        return self

    def _rows_by_user(self) -> list[tuple[int, ...]]:
        return [
            self.bits_by_user,
            self.bit_errors_by_user,
            self.frame_errors_by_user,
            self.squares_by_user,
        ]

    def _has_consistent_shapes(self) -> bool:
        """Return whether each row has an entry for each user, and a path has one for each step."""
        user_count = len(self.bits_by_user)
        if any(len(row) != user_count for row in self._rows_by_user()):
            return False
        if self.path is None:
            return True
        has_steps = 0 < len(self.path.steps) == len(self.path.mse)
        return has_steps and all(len(row) == user_count for row in self.path.mse)

    def _has_possible_counts(self) -> bool:
        """Return whether all counts are in range, and no errors outnumber their trials."""
        counts = [self.frames, self.frame_errors, self.squares, self.iterations]
        counts += [self.detector_passes or 0, self.decoder_iterations or 0, self.streams]
        counts.append(self.block_squares or 0)
        for row in self._rows_by_user():
            counts.extend(row)
        frame_errors = [self.frame_errors, *self.frame_errors_by_user]
        bits_and_errors = zip(self.bits_by_user, self.bit_errors_by_user, strict=True)
        return (
            all(0 <= count < _COUNT_LIMIT for count in counts)
            and max(frame_errors) <= self.frames
            and all(errors <= bits for bits, errors in bits_and_errors)
            and all(bits >= self.frames for bits in self.bits_by_user)
        )

    @classmethod
    def empty(cls, scenario: Scenario, snr_db: float) -> Self:
        """Return the tally of no frames."""
        zeros = (0,) * len(scenario.users)
        return cls(
            snr_db=snr_db,
            bits_by_user=zeros,
            bit_errors_by_user=zeros,
            frame_errors_by_user=zeros,
            squares_by_user=zeros,
            block_squares=0,
            detector_passes=0,
            decoder_iterations=0,
        )

    def finished(self, settings: SimulationSettings) -> bool:
        """Return whether the point has reached its limit of time, frames or frame errors."""
        out_of_time = settings.seconds is not None and self.cpu_seconds >= settings.seconds
        return out_of_time or self.frames >= settings.frames or self._errors_wanted(settings) <= 0

    def add(self, batch: FrameBatch, settings: SimulationSettings) -> Self:
        """Return a new tally that includes the next batch, up to the frame that finishes the point.

        Later frames are dropped, so the counts do not depend on how frames were batched.
        """
        if self.finished(settings):
            return self
        if batch.first != self.frames:
            raise ValueError(f"the next frame is {self.frames}, not {batch.first}")
        stop = min(batch.first + len(batch.work), settings.frames)
        errors_wanted = self._errors_wanted(settings)
        failed = sorted(frame for frame in batch.bit_errors if frame < stop)[:errors_wanted]
        if len(failed) == errors_wanted:
            stop = failed[-1] + 1
        frames = stop - batch.first
        work = _total(batch.work[:frames])
        undetected = [frame for frame in batch.undetected if frame < stop]
        # A frame costs about one iteration more than it counts.
        batch_cost = _total(batch.work).iterations + len(batch.work)
        share_of_time = (work.iterations + frames) / max(batch_cost, 1)

        gain_errors = self.gain_errors
        for by_pass in batch.gain_errors[:frames]:
            gain_errors = tuple(np.add(gain_errors or 0.0, by_pass).tolist())
        bit_errors = list(self.bit_errors_by_user)
        frame_errors = list(self.frame_errors_by_user)
        squares = list(self.squares_by_user)
        block_squares = 0
        for frame in failed:
            block_squares += int(np.count_nonzero(batch.bit_errors[frame])) ** 2
            for user, wrong_bits in enumerate(batch.bit_errors[frame]):
                if wrong_bits:
                    bit_errors[user] += wrong_bits
                    frame_errors[user] += 1
                    squares[user] += wrong_bits**2
        return self.replace(
            frames=stop,
            frame_errors=self.frame_errors + len(failed),
            bits_by_user=[stop * bits for bits in batch.bits_by_user],
            bit_errors_by_user=bit_errors,
            frame_errors_by_user=frame_errors,
            undetected_errors=self.undetected_errors + len(undetected),
            squares=self.squares + sum(sum(batch.bit_errors[frame]) ** 2 for frame in failed),
            squares_by_user=squares,
            block_squares=_plus(self.block_squares, block_squares),
            path=self.path or batch.path,
            gain_errors=gain_errors,
            iterations=self.iterations + work.iterations,
            detector_passes=_plus(self.detector_passes, work.detector_passes),
            decoder_iterations=_plus(self.decoder_iterations, work.decoder_iterations),
            streams=batch.streams,
            edge_iterations=self.edge_iterations + work.edge_iterations,
            cpu_seconds=self.cpu_seconds + share_of_time * batch.cpu_seconds,
        )

    def summary(self) -> dict[str, Any]:
        """Return rates and counts, ready for JSON. The rates are `None` until there is a frame."""
        bits = sum(self.bits_by_user)
        bit_errors = sum(self.bit_errors_by_user)
        return {
            "snr_db": self.snr_db,
            "frames": self.frames,
            "ber": _rate(bit_errors, bits),
            "fer": _rate(self.frame_errors, self.frames),
            "bler": _rate(self.block_errors, self.blocks),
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
            **self._mean_work(),
            "edge_iterations": self.edge_iterations,
            "cpu_seconds": self.cpu_seconds,
            **({"estimation_nmse": self.estimation_nmse} if self.estimation_nmse else {}),
        }

    @property
    def estimation_nmse(self) -> list[float]:
        """The estimated gains' mean squared error over their power, after 0, 1, … iterations."""
        frames = min(self.frames, GAIN_ERROR_FRAMES)
        return [total / frames for total in self.gain_errors or () if frames]

    def ber_with_interval(self, among: range | None = None) -> tuple[float, float, float]:
        """Return the BER of the users `among`, or of all, and the ends of its 95% interval.

        The tally must have a frame. Several users' errors are taken to come in the same frames,
        which is the widest case.
        """
        if among is None:
            users = slice(None)
            squares = self.squares
        else:
            users = slice(among.start, among.stop)
            user_squares = self.squares_by_user[users]
            # By the Cauchy–Schwarz inequality, (Σ x)² ≤ K·Σ x² for K users' errors x.
            squares = min(len(user_squares) * sum(user_squares), self.squares)
        errors = sum(self.bit_errors_by_user[users])
        bits = sum(self.bits_by_user[users])
        low, high = ber_interval(errors, squares, bits, self.frames)
        return errors / bits, low, high

    @property
    def blocks(self) -> int:
        """Each user sends one block in a frame, whatever its layers and antennas."""
        return self.frames * len(self.bits_by_user)

    @property
    def block_errors(self) -> int:
        return sum(self.frame_errors_by_user)

    @property
    def wrong_user_squares(self) -> int:
        """`block_squares`, or if they were not counted, the most that the other counts allow."""
        if self.block_squares is not None:
            return self.block_squares
        # A failed frame has from 1 to K wrong users w, so (w − 1)(K − w) ≥ 0.
        users = len(self.bits_by_user)
        return max((users + 1) * self.block_errors - users * self.frame_errors, 0)

    def bler_with_interval(self) -> tuple[float, float, float]:
        """Return the mean of the users' own FERs, and the ends of its 95% interval."""
        users = len(self.bits_by_user)
        low, high = bler_interval(
            self.block_errors, self.wrong_user_squares, users, self.frame_errors, self.frames
        )
        return self.block_errors / self.blocks, low, high

    def group_bler_with_interval(self, among: range) -> tuple[float, float, float]:
        """Return the mean of the FERs of the users `among`, and the ends of its 95% interval.

        How often these users failed together was not counted, so each end takes the widest case.
        """
        errors_by_user = self.frame_errors_by_user[among.start : among.stop]
        users, errors = len(errors_by_user), sum(errors_by_user)
        squares = min(users * errors, self.wrong_user_squares)
        fewest_failed_frames = max(errors_by_user)
        most_failed_frames = min(errors, self.frame_errors)
        low, _ = bler_interval(errors, squares, users, fewest_failed_frames, self.frames)
        _, high = bler_interval(errors, squares, users, most_failed_frames, self.frames)
        return errors / (users * self.frames), low, high

    def rate_with_interval(self, kind: ErrorKind) -> tuple[float, float, float]:
        """Return that error rate of all users, and the ends of its 95% interval."""
        if kind == "ber":
            return self.ber_with_interval()
        if kind == "bler":
            return self.bler_with_interval()
        return self.frame_errors / self.frames, *fer_interval(self.frame_errors, self.frames)

    def _mean_work(self) -> dict[str, float | None]:
        """Return the passes of a frame and the iterations of a codeword, if they were counted."""
        if self.detector_passes is None or self.decoder_iterations is None:
            return {}
        return {
            "mean_detector_passes": _rate(self.detector_passes, self.frames),
            "mean_decoder_iterations": _rate(self.decoder_iterations, self.frames * self.streams),
        }

    def _intervals(self) -> dict[str, Any]:
        """Return the 95% intervals for `summary`, as lists; none until there is a frame."""
        if not self.frames:
            return {}

        def of_ber(users: range | None) -> list[float]:
            _, low, high = self.ber_with_interval(users)
            return [low, high]

        def of_fer(errors: int) -> list[float]:
            return list(fer_interval(errors, self.frames))

        single_users = [range(user, user + 1) for user in range(len(self.bits_by_user))]
        return {
            "ber_interval": of_ber(None),
            "fer_interval": of_fer(self.frame_errors),
            "bler_interval": list(self.bler_with_interval()[1:]),
            "ber_interval_by_user": [of_ber(user) for user in single_users],
            "fer_interval_by_user": [of_fer(errors) for errors in self.frame_errors_by_user],
        }

    def _errors_wanted(self, settings: SimulationSettings) -> int:
        """Return how many more frames in error finish the point."""
        return (settings.frame_errors or settings.frames) - self.frame_errors


def _rate(count: int, total: int) -> float | None:
    return count / total if total else None


def _total(work: Sequence[tuple[int, ...]]) -> FrameWork:
    return FrameWork(*map(sum, zip(FrameWork(0, 0, 0, 0), *work, strict=True)))


def _plus(count: int | None, more: int) -> int | None:
    return None if count is None else count + more
