"""A protograph code for one user, of a given size, annealed and lifted.

It is raptor-like: a core, and extension rows that each end in a bit of degree 1. A `Curve` is the
user's ESE curve, as 1/ρ = `fixed` + `by_noise` at even steps of the MSE from 0 to 1: ρ is the SNR
of one copy of a bit, and the two terms are the interference and the noise.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from ...codes.graphs.lifting import lift
from ...codes.kinds.matrix_code import MatrixCode
from ...errors import InputError
from ...model import Model
from ...scenario import Scenario
from ...theory.arrays import Floats
from ..ese_curve import tabulated_ese_curve
from .annealing import Curve, Shape, anneal
from .parity_last import with_parity_last

# All were chosen by trial.
FEWEST_BITS = 24  # in a message
_SMALLEST_LIFT = 16
_MOST_ROWS = 199
_MOVES = 60_000  # of the annealing, at full effort
_CURVE_POINTS = 201
_TINY = 1e-12
# The base that annealing starts from.
_CORE_DEGREE = 3  # of a message column
_DEGREE_JITTER = 3  # at the most: random degrees that are added before the lightest column is found
_MEAN_DEGREE = 8  # of the columns, up to which an extension row gets two edges in place of one


class Style(Model):
    """The kind of protograph to look for.

    About `columns` columns are sent, and `punctured` more are not. All but `core_rows` rows end in
    a bit of degree 1. The EXIT analysis that judges a protograph runs up to `iterations`
    iterations. It takes the first iteration's interference to be lower by the share `relief` of
    itself or of the noise, whichever is less.
    """

    columns: int = 32
    core_rows: int = 3
    punctured: int = 1
    max_degree: int = 12
    iterations: int = 35
    relief: float = 0.0


class Sizes(NamedTuple):
    """The dimensions of a lifted protograph, each of whose columns stands for `lift_size` bits."""

    message_columns: int
    sent_columns: int
    lift_size: int
    sent_bits: int

    @classmethod
    def of(cls, message_bits: int, sent_bits: int, style: Style) -> Self:
        """The sizes that pad the message least. Raises `InputError` if no core has room."""
        by_style = round(style.columns * message_bits / sent_bits)
        ideal = max(min(by_style, message_bits // _SMALLEST_LIFT), 1)
        message_columns = min(
            range(max(ideal - 1, 1), ideal + 2),
            key=lambda count: (-message_bits % count, abs(count - ideal)),
        )
        lift_size = math.ceil(message_bits / message_columns)
        sent_columns = math.ceil(sent_bits / lift_size)
        rows = sent_columns + style.punctured - message_columns
        if message_bits < FEWEST_BITS or not style.core_rows < rows <= _MOST_ROWS:
            raise InputError("length", f"no protograph has {message_bits:,} bits in {sent_bits:,}")
        return cls(message_columns, sent_columns, lift_size, sent_bits)


def annealed_base(
    sizes: Sizes, repeat: int, curve: Curve, style: Style, effort: float, rng: np.random.Generator
) -> np.ndarray:
    """The base matrix that bears the most noise under `curve`. Punctured columns come first."""
    rows = sizes.sent_columns + style.punctured - sizes.message_columns
    sent_share = np.append(np.zeros(style.punctured), np.ones(sizes.sent_columns))
    sent_share[-1] = sizes.sent_bits / sizes.lift_size - (sizes.sent_columns - 1)
    start = _first_base(rows, style.core_rows, sizes.message_columns, rng)
    max_degree = max(style.max_degree, int(start.sum(axis=0).max()))
    copies = (sent_share * repeat).astype(np.float32)
    shape = Shape(style.core_rows, max_degree, style.iterations, copies)
    interference, noise = max(curve.fixed[-1], _TINY), max(curve.by_noise[-1], 0)
    kept_share = 1 - style.relief * min(noise / interference, 1)
    relieved = curve._replace(fixed=kept_share * curve.fixed)
    base, _ = anneal(start, shape, relieved, moves=int(effort * _MOVES), rng=rng)
    extension_bits = np.eye(rows, rows - style.core_rows, -style.core_rows, dtype=np.int64)
    return np.hstack([base, extension_bits])


def lifted_code(
    base: np.ndarray, sizes: Sizes, effort: float, rng: np.random.Generator
) -> MatrixCode:
    """The code lifted from `base`. Bits of degree 1 that do not fit in the frame are punctured."""
    columns = base.shape[1]
    leading_punctured_bits = (columns - sizes.sent_columns) * sizes.lift_size
    place_in_frame = np.arange(columns * sizes.lift_size) - leading_punctured_bits
    is_sent = (place_in_frame >= 0) & (place_in_frame < sizes.sent_bits)
    lifted = lift(base, sizes.lift_size, is_sent.astype(np.int64), rng, effort)
    code = MatrixCode.from_graph(lifted.graph(), punctured=~is_sent)
    return with_parity_last(code, lifted.circulant_size, rng)


def _first_base(
    rows: int, core_rows: int, message_columns: int, rng: np.random.Generator
) -> np.ndarray:
    """A staircase of parity bits, with the message's columns spread over all rows."""
    columns = message_columns + core_rows
    base = np.zeros((rows, columns), np.int64)
    staircase = np.eye(core_rows, dtype=np.int64) + np.eye(core_rows, k=-1, dtype=np.int64)
    base[:core_rows, message_columns:] = staircase
    base[0, -1] += 2  # so that the columns of degree 2 close no cycle
    message_edges = _CORE_DEGREE * message_columns
    for edge in range(max(message_edges, core_rows)):
        column = edge % message_columns if core_rows > message_edges else edge // _CORE_DEGREE
        base[edge % core_rows, column] += 1
    for row in range(core_rows, rows):
        lightest = np.argsort(base.sum(axis=0) + _DEGREE_JITTER * rng.random(columns))
        edges = 2 if base.sum() < _MEAN_DEGREE * columns else 1
        base[row, lightest[:edges]] += 1
    return base


def ese_curve(scenario: Scenario, path: Floats, user: int) -> Curve:
    """The user's ESE curve along the path, made linear in the noise by a second one 1 dB lower."""
    mse = np.linspace(0, 1, _CURVE_POINTS)
    channel = scenario.channel()
    inverse_snr = 1 / tabulated_ese_curve(channel, path, user, repeat=1).snr_at(mse)
    noisier_channel = channel.at(scenario.snr_db - 1)
    noisier = 1 / tabulated_ese_curve(noisier_channel, path, user, repeat=1).snr_at(mse)
    by_noise = (noisier - inverse_snr) / (10**0.1 - 1)
    return Curve(fixed=inverse_snr - by_noise, by_noise=by_noise)
