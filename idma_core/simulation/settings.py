"""What to simulate, and when to stop."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator

from ..codes.graph import MAX_LENGTH, MIN_LENGTH
from ..codes.method import GRAPHS_VERSION
from ..errors import InputError
from ..model import Count, Model, Number
from ..receiver_settings import (
    DEFAULT_ITERATIONS,
    DEFAULT_SCALE,
    CheckRule,
    Estimation,
    Inner,
    Iterations,
    Offset,
    ReceiverSettings,
    Scale,
    Schedule,
)
from ..scenario import MAX_SNR_DB, MIN_SNR_DB, Scenario
from .receiver.table import kind_named

MAX_POINTS = 200
DEFAULT_LENGTH = 10_000
MAX_FRAMES = 1_000_000_000
MAX_SEED = 2**53 - 1  # survives a trip through JavaScript


class SimulationSettings(Model):
    """A point ends after `frames` frames, or sooner at `frame_errors` frames in error or `seconds`.

    `snr_db` holds the sum SNR of each point. `length` is the bits that a stream sends in a frame;
    if it is not given, the codes' own or the scenario's takes its place. `seconds` is CPU time;
    unlike the other rules, it does not end a point at the same frame every time. `graphs` is the
    version of the method that turns the seed into a run.

    The keys from `iterations` to `offset` are those of `ReceiverSettings`, with `receiver` for its
    `kind`. The scenario's take the place of any that are not given.
    """

    snr_db: tuple[Annotated[Number, Field(ge=MIN_SNR_DB, le=MAX_SNR_DB)], ...]
    length: Annotated[Count, Field(ge=MIN_LENGTH, le=MAX_LENGTH)] = DEFAULT_LENGTH
    frames: Annotated[Count, Field(ge=1, le=MAX_FRAMES)] = 100
    frame_errors: Annotated[Count, Field(ge=1, le=MAX_FRAMES)] | None = None
    seconds: Annotated[Number, Field(gt=0, le=1e7)] | None = None
    iterations: Iterations = DEFAULT_ITERATIONS
    inner: Inner = 1
    schedule: Schedule = "flooding"
    receiver: str = "iterative"
    estimation: Estimation = "iterative"
    decoder: CheckRule = "sum-product"
    scale: Scale = DEFAULT_SCALE
    offset: Offset = 0.0
    seed: Annotated[Count, Field(ge=0, le=MAX_SEED)] = 1
    graphs: Annotated[Count, Field(ge=1, le=GRAPHS_VERSION)] = GRAPHS_VERSION

    @field_validator("receiver")
    @classmethod
    def _check_receiver(cls, name: str) -> str:
        kind_named(name, field="")
        return name

    @field_validator("snr_db")
    @classmethod
    def _check_points(cls, points: tuple[float, ...]) -> tuple[float, ...]:
        if not 1 <= len(points) <= MAX_POINTS:
            raise InputError("", f"has {len(points)} points; give 1 to {MAX_POINTS} SNR values")
        return points

    def with_receiver_of(self, scenario: Scenario) -> Self:
        """These settings with the scenario's receiver in place of what is not given."""
        given = {key: getattr(self, key) for key in self.model_fields_set}
        choices = {key: given[key] for key in _RECEIVER_KEYS if key in given}
        receiver = _receiver_keys(scenario.receiver.overruled(choices))
        return self.parse(
            given | receiver | {"iterations": receiver["iterations"] or DEFAULT_ITERATIONS}
        )

    @property
    def receiver_settings(self) -> ReceiverSettings:
        """The run's receiver. Its `iterations` are left unset if they are the default."""
        keys = {key: getattr(self, key) for key in _RECEIVER_KEYS}
        if self.iterations == DEFAULT_ITERATIONS:
            del keys["iterations"]
        return ReceiverSettings(kind=keys.pop("receiver"), **keys)


def _receiver_keys(receiver: ReceiverSettings) -> dict[str, Any]:
    """The receiver's choices, by their names in `SimulationSettings`."""
    keys = dict(receiver)
    return {"receiver": keys.pop("kind"), **keys}


_RECEIVER_KEYS = tuple(_receiver_keys(ReceiverSettings()))


def trial_settings(scenario: Scenario, iterations: int, **others: Any) -> SimulationSettings:
    """Settings for a search's frames, with these `iterations` unless the scenario sets a limit.

    The SNR is a placeholder, since the search chooses its own.
    """
    limit = scenario.receiver.iterations or iterations
    return SimulationSettings(snr_db=(0.0,), iterations=limit, **others).with_receiver_of(scenario)
