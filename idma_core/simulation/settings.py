"""What to simulate, and when to stop."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from ..codes.graph import MAX_LENGTH, MIN_LENGTH
from ..codes.method import GRAPHS_VERSION
from ..errors import InputError, quote
from ..model import Count, Model, Number
from ..scenario import MAX_SNR_DB, MIN_SNR_DB
from .receiver.table import RECEIVERS

MAX_POINTS = 200
DEFAULT_LENGTH = 10_000
MAX_FRAMES = 1_000_000_000
MAX_ITERATIONS = 10_000
MAX_SEED = 2**53 - 1  # survives a trip through JavaScript


class SimulationSettings(Model):
    """A point ends after `frames` frames, or sooner at `frame_errors` frames in error or `seconds`.

    `snr_db` holds the sum SNR of each point. `length` is the bits that a stream sends in a frame;
    if it is not given, the codes' own or the scenario's takes its place. `iterations` is the most
    that a frame may take. `seconds` is CPU time; unlike the other rules, it does not end a point at
    the same frame every time. The `receiver` may also take interference as "noise", or cancel hard
    decisions in turn ("sic"). `graphs` is the version of the method that turns the seed into a run.
    """

    snr_db: tuple[Annotated[Number, Field(ge=MIN_SNR_DB, le=MAX_SNR_DB)], ...]
    length: Annotated[Count, Field(ge=MIN_LENGTH, le=MAX_LENGTH)] = DEFAULT_LENGTH
    frames: Annotated[Count, Field(ge=1, le=MAX_FRAMES)] = 100
    frame_errors: Annotated[Count, Field(ge=1, le=MAX_FRAMES)] | None = None
    iterations: Annotated[Count, Field(ge=1, le=MAX_ITERATIONS)] = 1000
    seconds: Annotated[Number, Field(gt=0, le=1e7)] | None = None
    schedule: Literal["flooding", "layered"] = "flooding"
    receiver: str = "iterative"
    seed: Annotated[Count, Field(ge=0, le=MAX_SEED)] = 1
    graphs: Annotated[Count, Field(ge=1, le=GRAPHS_VERSION)] = GRAPHS_VERSION

    @field_validator("receiver")
    @classmethod
    def _check_receiver(cls, name: str) -> str:
        if name not in RECEIVERS:
            *others, last = map(repr, RECEIVERS)
            raise InputError("", f"must be {', '.join(others)} or {last}, not {quote(name)}")
        return name

    @field_validator("snr_db")
    @classmethod
    def _check_points(cls, points: tuple[float, ...]) -> tuple[float, ...]:
        if not 1 <= len(points) <= MAX_POINTS:
            raise InputError("", f"has {len(points)} points; give 1 to {MAX_POINTS} SNR values")
        return points
