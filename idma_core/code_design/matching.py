"""Codes for all users, each matched to its own ESE curve, along a path that is bent to suit them.

If every DEC curve lies under its ESE curve along some path, all users decode together. So each can
be designed alone, and the cost is linear in the number of distinct users. Some get closer to their
Gaussian rate than others; after each pass, the path moves rate from those to the rest.
"""

from collections.abc import Mapping
from typing import Self

import numpy as np
from scipy.optimize import brentq

from ..codes.kinds.ensemble import Ensemble
from ..errors import InputError
from ..model import Model
from ..scenario import MAX_SNR_DB, Scenario
from ..theory.arrays import Floats
from ..theory.channels.channel import Channel
from ..theory.channels.table import build_channel
from ..theory.ese import required_snr
from ..theory.layering import fewest_layers
from ..theory.rates import gaussian_rates
from ..theory.region import nearest_on_face
from ..theory.solvers.table import solve_path
from .algorithm_1 import MAX_CHECK_DEGREE, DesignOptions, Offer, as_fractions, design_user
from .density_match import Rules, match_densities
from .power_levels import in_levels

_COLD, _NEIGHBOUR, _WARM = (
    np.geomspace(*x) for x in ((0.08, 0.004, 16), (0.03, 0.006, 4), (0.012, 0.003, 3))
)
_UNEVEN = 0.004


class Matching(Model):
    """`rates` are the ones wanted, in proportion. `codes` were matched to `path` at `snr_db`."""

    scenario: Scenario
    options: DesignOptions
    rates: tuple[float, ...]
    path: tuple[tuple[float, ...], ...]
    snr_db: float
    pace: float = Rules._field_defaults["pace"]
    stability: float = Rules._field_defaults["stability"]
    codes: tuple[Ensemble, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario, options: DesignOptions, rates: Floats, snr_db: float) -> Self:
        given = {"rates": rates.tolist(), "path": scenario.vertices.tolist(), "snr_db": snr_db}
        return cls.parse({"scenario": scenario, "options": options, **given})

    @property
    def code_rates(self) -> Floats:
        """Those that would carry the `rates`."""
        return np.multiply(self.rates, self.scenario.repeats) / self.scenario.channel().code_bits

    @property
    def shares(self) -> Floats:
        """What each user's code carries of its wanted rate."""
        return np.array([code.rate for code in self.codes]) / self.code_rates

    def at_share(self, share: float) -> Scenario:
        """The scenario with these codes, adjusted to carry that share of the wanted rates."""
        pairs = list(zip(self.codes, (share * self.code_rates).tolist(), strict=True))
        fitted = {pair: with_rate(*pair, self.options) for pair in set(pairs)}
        return self.scenario.with_codes([fitted[pair] for pair in pairs])

    def matched(self) -> Self:
        """One pass. A user with no code yet starts from that of the nearest rate."""
        channel, path = self.scenario.channel(self.snr_db), np.array(self.path)
        checks, rates = self.options.check is None, self.code_rates
        rules = Rules(self.options.candidates, checks, self.pace, self.stability)
        group_of, codes, last = alike(self.scenario), dict[int, Ensemble](), None
        firsts = np.unique(group_of, return_index=True)[1]
        for k in sorted(firsts.tolist(), key=lambda k: rates[k]):
            offer = user_offer(channel, path, k, self.scenario.repeats[k])
            if self.codes:
                start, radii = self.codes[k], _WARM if len(firsts) > 8 else _COLD[6:]
            elif last is not None and rates[k] < 1.2 * rates[last]:
                start = with_rate(
                    codes[group_of[last]], self._scaled(codes, group_of, last, k), self.options
                )
                radii = _NEIGHBOUR if len(firsts) > 8 else _COLD[4:]
            else:
                start, radii = self._first_code(k, offer), _COLD
            codes[group_of[k]], last = match_densities(start, offer, rules, radii), k
        return self.replace(codes=[codes[group] for group in group_of])

    def _scaled(self, codes: dict[int, Ensemble], group_of: np.ndarray, last: int, k: int) -> float:
        return min(codes[group_of[last]].rate * self.code_rates[k] / self.code_rates[last], 0.97)

    def _first_code(self, user: int, offer: Offer) -> Ensemble:
        options, rate = self.options, min(0.85 * self.code_rates[user], 0.9)
        if options.check is not None or options.candidates[0] > 3:
            return design_user(self.scenario, user, options, offer)
        two = np.interp(rate, [0.05, 0.25, 0.5, 0.9], [0.5, 0.35, 0.23, 0.12])
        degrees, shares = options.candidates, np.zeros(len(options.candidates))
        for degree, share in (
            (2, two),
            (3, 0.22),
            (8, 0.4 - two / 2),
            (degrees[-1], 0.38 - two / 2),
        ):
            shares[np.argmin(np.abs(degrees - degree))] += share
        variable = as_fractions(degrees, shares)
        return with_rate(Ensemble(variable=variable, check={MAX_CHECK_DEGREE: 1}), rate, options)

    def at_full_rates(self, passes: int) -> Self:
        """After so many passes, between which the SNR moves to where the codes carry the rates."""
        matching, limit_db = self, self._limit_db
        for _ in range(passes - 1):
            matching = matching.matched()
            carried = np.multiply(self.rates, matching.shares @ self.rates / sum(self.rates))
            short_db = float(np.clip(limit_db(np.array(self.rates)) - limit_db(carried), -3, 3))
            matching = matching.replace(
                snr_db=min(matching.snr_db + short_db, MAX_SNR_DB)
            ).balanced()
        return matching.matched()

    def _limit_db(self, rates: Floats) -> float:
        channel = self.scenario.channel()
        return channel.snr_for(np.ones(channel.users), float(rates.sum()))

    def balanced(self) -> Self:
        """With a path along which the users' shares should be equal; or such powers, if free."""
        shares = self.shares
        if np.ptp(shares) < _UNEVEN * shares.mean():
            return self
        scenario = self.scenario.replace(snr_db=self.snr_db)
        if self.options.powers == "auto":
            path = scenario.vertices
            plain = build_channel(scenario.powers, np.ones(len(shares)), scenario.bits_per_symbol)
            asked = gaussian_rates(plain.at(self.snr_db), path) * (shares.mean() / shares) ** 0.9
            levels = (path == 0).sum(axis=0) - 1
            return self.replace(scenario=in_levels(self.scenario, asked, levels))
        wanted = gaussian_rates(scenario.channel(), np.array(self.path)) / shares**0.9
        return self.replace(path=path_toward(scenario, wanted).tolist())


def path_toward(scenario: Scenario, wanted: Floats) -> Floats:
    """A path whose rates are as nearly in these proportions as can be. Alike users stay so."""
    channel, group_of = scenario.channel(), alike(scenario)
    merged = channel.merged(group_of)
    if merged.users == channel.users:
        merged, group_of = channel, np.arange(channel.users)
    wanted = np.bincount(group_of, wanted) * channel.sum_capacity / wanted.sum()
    try:
        return solve_path(merged, nearest_on_face(merged, wanted) * (1 - 1e-7)).path[:, group_of]
    except InputError:
        return scenario.vertices


def user_offer(channel: Channel, path: Floats, user: int, repeat: int) -> Offer:
    """Tabulated, since a path through several antennas is slow to follow."""
    mse = np.union1d(np.linspace(0, 1, 400), np.append(np.geomspace(1e-6, 0.1, 100), path[:, user]))
    inverse = 1 / required_snr(channel, path, user, mse)
    return Offer(lambda v: 1 / np.interp(v, mse, inverse), repeat)


def alike(scenario: Scenario) -> np.ndarray:
    """Numbers the groups of users that can have one code."""
    groups: dict[object, int] = {}
    along = map(tuple, scenario.vertices.T.round(9).tolist())
    own = ((user.layers, user.repeat) for user in scenario.users)
    keys = zip(scenario.channel().likeness().round(12).tolist(), own, along, strict=True)
    return np.array([groups.setdefault(key, len(groups)) for key in keys])


def with_rate(code: Ensemble, rate: float, options: DesignOptions) -> Ensemble:
    """By the checks' mean degree; or, if that is fixed or at its end, by the variable nodes'."""
    nodes = float(code.variable_fractions @ (1 / code.variable_degrees))
    check = dict(code.check) if options.check else _shifted(code.check, (1 - rate) * nodes)
    wanted = sum(x / d for d, x in check.items()) / sum(check.values()) / (1 - rate)
    end = int(options.candidates[-1 if wanted < nodes else 0])
    moved = (wanted - nodes) / (1 / end - nodes) if abs(wanted - nodes) > 1e-8 else 0.0
    if not 0 <= moved <= 1:
        raise InputError(
            "degrees", f"these degrees cannot give a code rate of {rate:.3g}; allow others"
        )
    variable = dict(code.variable)
    if moved:
        variable = {d: round(x * (1 - moved), 9) for d, x in variable.items()}
        variable[end] = round(variable.get(end, 0) + moved, 9)
    return Ensemble(variable=variable, check=check)


def _shifted(check: Mapping[int, float], wanted: float) -> dict[int, float]:
    """All degrees move alike, until there are `wanted` checks for each edge.

    The shape is kept, since a few checks of a low degree can be what starts the decoding.
    """
    degrees = np.arange(2, MAX_CHECK_DEGREE + 1)

    def moved(by: float) -> Floats:
        places = np.clip(np.array([*check]) + by, degrees[0], degrees[-1])
        return np.maximum(1 - np.abs(degrees[:, None] - places), 0) @ [*check.values()]

    def excess(by: float) -> float:
        return float(moved(by) @ (1 / degrees) / sum(check.values()) - wanted)

    low, high = 2.001 - max(check), float(MAX_CHECK_DEGREE)
    by = low if excess(low) < 0 else high if excess(high) > 0 else brentq(excess, low, high)
    pairs = zip(degrees.tolist(), moved(by).round(9).tolist(), strict=True)
    return {degree: share for degree, share in pairs if share}


def with_enough_layers(scenario: Scenario, loss: float = 0.025) -> Scenario:
    """More layers for the users whose constellation alone would lose that share of capacity."""
    channel = scenario.channel()
    for allowed in loss * 2.0 ** np.arange(6):
        try:
            needed = fewest_layers(channel, scenario.vertices, allowed * channel.sum_capacity)
        except InputError:
            continue
        group_of = alike(scenario.with_layers([1] * channel.users))
        most = [max(needed[j] for j in np.flatnonzero(group_of == own)) for own in group_of]
        for layers in (most, needed):
            try:
                return scenario.with_layers(np.maximum(layers, channel.layers).astype(int).tolist())
            except InputError:
                pass
    return scenario
