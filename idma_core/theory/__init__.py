"""Information theory of the multiple-access channel: no codes, no randomness."""

from .arrays import Floats
from .channels.antennas import (
    MAX_RECEIVE,
    MAX_TRANSMIT,
    matrices_at_angle,
    rayleigh_matrices,
    to_matrix,
)
from .channels.channel import Channel
from .ese import ese_curves, posterior_mse, required_snr
from .finite_length import normal_approximation_db
from .layering import (
    equal_power_split,
    equal_users_sum_rate,
    fewest_layers,
    layer_spread_db,
    with_layers,
)
from .path import check_path, sic_path, straight_path, without_repeats
from .path_editing import move_vertex, path_from_sketch, rates_with_one_changed, split_segment
from .rates import constellation_rates, gaussian_rates
from .region import nearest_on_face, orthogonal_rates, rate_bounds, sic_corner
from .solvers.table import solve_path

__all__ = [
    "MAX_RECEIVE",
    "MAX_TRANSMIT",
    "Channel",
    "Floats",
    "check_path",
    "constellation_rates",
    "equal_power_split",
    "equal_users_sum_rate",
    "ese_curves",
    "fewest_layers",
    "gaussian_rates",
    "layer_spread_db",
    "matrices_at_angle",
    "move_vertex",
    "nearest_on_face",
    "normal_approximation_db",
    "orthogonal_rates",
    "path_from_sketch",
    "posterior_mse",
    "rate_bounds",
    "rates_with_one_changed",
    "rayleigh_matrices",
    "required_snr",
    "sic_corner",
    "sic_path",
    "solve_path",
    "split_segment",
    "straight_path",
    "to_matrix",
    "with_layers",
    "without_repeats",
]
