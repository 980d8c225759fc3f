"""Codes for all users, each matched to its own ESE curve, along a path that is bent to suit them.

If every DEC curve lies under its ESE curve along some path, all users decode together. So each can
be designed alone, and the cost is linear in the number of distinct users. Some get closer to their
Gaussian rate than others; after each pass, the path moves rate from those to the rest.

A path is the route along which the users' MSEs fall from 1 to 0, with a row for each vertex. It
fixes each user's ESE curve, and its rate with Gaussian symbols. λ and η are the fractions of edges
at the variable and the check nodes of each degree.
"""

from typing import Self

import numpy as np

from ..codes.kinds.ensemble import Ensemble
from ..errors import InputError
from ..model import Model
from ..scenario import MAX_SNR_DB, MIN_SNR_DB, Scenario
from ..theory.arrays import Floats
from ..theory.channels.table import build_channel
from ..theory.layering import fewest_layers
from ..theory.rates import gaussian_rates
from ..theory.region import nearest_on_face
from ..theory.solvers.table import solve_path
from .algorithm_1 import design_user
from .density_match import DEFAULT_PACE, DEFAULT_STABILITY, Rules, match_densities
from .distributions import MAX_CHECK_DEGREE, as_fractions, with_rate
from .ese_curve import EseCurve, tabulated_ese_curve
from .options import DesignOptions
from .power_levels import in_levels, levels_along

# All were chosen by trial.
# Trust radii of the rounds of density matching, by the code that they start from. A few users can
# afford more rounds than a crowd.
_FEW_GROUPS = 8  # of alike users; more are a crowd
_RADII_FROM_GUESS = np.geomspace(0.08, 0.004, 16)
_RADII_FROM_NEIGHBOUR = {"few": _RADII_FROM_GUESS[4:], "crowd": np.geomspace(0.03, 0.006, 4)}
_RADII_FROM_LAST_PASS = {"few": _RADII_FROM_GUESS[6:], "crowd": np.geomspace(0.012, 0.003, 3)}
_NEIGHBOUR_RATE_RATIO = 1.2  # below which a user starts from the code of the next lower rate
_HIGHEST_NEIGHBOUR_RATE = 0.97
# The guessed first code: its share of the wanted rate, and its edge fractions.
_GUESS_SHARE = 0.85
_HIGHEST_GUESS_RATE = 0.9
_GUESS_LAMBDA_2_BY_RATE = {0.05: 0.5, 0.25: 0.35, 0.5: 0.23, 0.9: 0.12}
_GUESS_LAMBDA_3 = 0.22
_GUESS_LAMBDA_8 = 0.4  # less half of λ₂
_GUESS_LAMBDA_HIGHEST = 0.38  # less half of λ₂
# Between passes.
_EVEN_SHARES = 0.004  # the relative spread of the users' shares that is left alone
_BALANCING_EXPONENT = 0.9  # below 1, which damps the correction
_LARGEST_SNR_STEP_DB = 3
_MOST_CONSTELLATION_LOSS = 0.025  # of capacity
_LOSS_DOUBLINGS = 6  # the tries at layers, each allowing twice the loss of the last


class Matching(Model):
    """`rates` are the ones wanted, in proportion. `codes` were matched to `path` at `snr_db`.

    An iteration must remove the share `pace` of the messages' entropy, and λ₂ η′(1) stays below
    `stability` times its bound.
    """

    scenario: Scenario
    options: DesignOptions
    rates: tuple[float, ...]
    path: tuple[tuple[float, ...], ...]
    snr_db: float
    pace: float = DEFAULT_PACE
    stability: float = DEFAULT_STABILITY
    codes: tuple[Ensemble, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario, options: DesignOptions, rates: Floats, snr_db: float) -> Self:
        """A matching that has no codes yet, and starts from the scenario's path."""
        path = scenario.vertices.tolist()
        return cls(
            scenario=scenario, options=options, rates=rates.tolist(), path=path, snr_db=snr_db
        )

    @property
    def code_rates(self) -> Floats:
        """The code rates that would carry the wanted `rates`."""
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
        """The matching after one pass over the distinct users, from the lowest code rate up."""
        channel = self.scenario.channel(self.snr_db)
        path = np.array(self.path)
        rates = self.code_rates
        rules = Rules(
            degrees=self.options.candidates,
            free_checks=self.options.check is None,
            pace=self.pace,
            stability=self.stability,
        )
        group_of = user_groups(self.scenario)
        representatives = np.unique(group_of, return_index=True)[1].tolist()
        size = "crowd" if len(representatives) > _FEW_GROUPS else "few"
        codes: dict[int, Ensemble] = {}
        previous = None
        for user in sorted(representatives, key=lambda user: rates[user]):
            ese = tabulated_ese_curve(channel, path, user, self.scenario.repeats[user])
            if self.codes:
                start = self.codes[user]
                radii = _RADII_FROM_LAST_PASS[size]
            elif previous is not None and rates[user] < _NEIGHBOUR_RATE_RATIO * rates[previous]:
                neighbour = codes[group_of[previous]]
                rate = min(neighbour.rate * rates[user] / rates[previous], _HIGHEST_NEIGHBOUR_RATE)
                start = with_rate(neighbour, rate, self.options)
                radii = _RADII_FROM_NEIGHBOUR[size]
            else:
                start = self._first_code(user, ese)
                radii = _RADII_FROM_GUESS
            codes[group_of[user]] = match_densities(start, ese, rules, radii)
            previous = user
        return self.replace(codes=[codes[group] for group in group_of])

    def _first_code(self, user: int, ese: EseCurve) -> Ensemble:
        """A code of a usual shape; or one by EXIT curve fitting, if the options rule that out."""
        options = self.options
        degrees = options.candidates
        if options.check is not None or degrees[0] > 3:
            return design_user(self.scenario, user, options, ese)
        rate = min(_GUESS_SHARE * self.code_rates[user], _HIGHEST_GUESS_RATE)
        by_rate = _GUESS_LAMBDA_2_BY_RATE
        lambda_2 = np.interp(rate, list(by_rate), list(by_rate.values()))
        fractions = np.zeros(len(degrees))
        for degree, fraction in (
            (2, lambda_2),
            (3, _GUESS_LAMBDA_3),
            (8, _GUESS_LAMBDA_8 - lambda_2 / 2),
            (degrees[-1], _GUESS_LAMBDA_HIGHEST - lambda_2 / 2),
        ):
            nearest = np.argmin(np.abs(degrees - degree))
            fractions[nearest] += fraction
        variable = as_fractions(degrees, fractions)
        return with_rate(Ensemble(variable=variable, check={MAX_CHECK_DEGREE: 1}), rate, options)

    def at_full_rates(self, passes: int) -> Self:
        """The matching after `passes` passes, at the SNR where codes carry the rates."""
        matching = self
        for _ in range(passes - 1):
            matching = matching.matched()
            carried = np.multiply(self.rates, matching.shares @ self.rates / sum(self.rates))
            shortfall_db = self._limit_db(np.array(self.rates)) - self._limit_db(carried)
            step_db = float(np.clip(shortfall_db, -_LARGEST_SNR_STEP_DB, _LARGEST_SNR_STEP_DB))
            snr_db = min(matching.snr_db + step_db, MAX_SNR_DB)
            matching = matching.replace(snr_db=snr_db).balanced()
        return matching.matched()

    def _limit_db(self, rates: Floats) -> float:
        """The SNR at which the sum capacity is the sum of these rates."""
        channel = self.scenario.channel()
        return channel.snr_for(members=np.ones(channel.users), rate=float(rates.sum()))

    def balanced(self) -> Self:
        """The matching with a path that should even out the shares.

        If the options let the powers be chosen, those change instead. The users then keep their
        levels of power, which are decoded in turn.
        """
        shares = self.shares
        if np.ptp(shares) < _EVEN_SHARES * shares.mean():
            return self
        scenario = self.scenario.replace(snr_db=self.snr_db)
        if self.options.powers == "auto":
            path = scenario.vertices
            one_layer_each = np.ones(len(shares))
            channel = build_channel(scenario.powers, one_layer_each, scenario.bits_per_symbol)
            correction = (shares.mean() / shares) ** _BALANCING_EXPONENT
            wanted = gaussian_rates(channel.at(self.snr_db), path) * correction
            return self.replace(scenario=in_levels(self.scenario, wanted, levels_along(path)))
        present = gaussian_rates(scenario.channel(), np.array(self.path))
        wanted = present / shares**_BALANCING_EXPONENT
        return self.replace(path=path_toward(scenario, wanted).tolist())


def path_toward(scenario: Scenario, wanted: Floats) -> Floats:
    """A path whose rates are as nearly in these proportions as can be. Alike users stay so."""
    channel = scenario.channel()
    group_of = user_groups(scenario)
    merged = channel.merged(group_of)
    if merged.users == channel.users:
        merged, group_of = channel, np.arange(channel.users)
    wanted = np.bincount(group_of, wanted) * channel.sum_capacity / wanted.sum()
    try:
        # The nearest rates on the dominant face of the capacity region.
        just_inside = nearest_on_face(merged, wanted) * (1 - 1e-7)
        return solve_path(merged, just_inside).path[:, group_of]
    except InputError:
        return scenario.vertices


def for_present_rates(scenario: Scenario) -> tuple[Scenario, Floats]:
    """The scenario without codes and with a path that suits their rates, and those rates.

    They are for each channel use that carries data.
    """
    rates = scenario.code_rates() / scenario.data_share
    bare = scenario.replace(users=[user.replace(code=None) for user in scenario.users], path=None)
    limit_db = min(max(scenario.channel().shannon_limit_db(rates), MIN_SNR_DB), MAX_SNR_DB)
    at_limit = bare.replace(snr_db=limit_db)
    if len({(user.power, rate) for user, rate in zip(bare.users, rates, strict=True)}) == 1:
        return bare, rates
    # Users are alike only if their rates are, so a first path must tell the rates apart.
    by_rate = [np.ones(len(rates)), 0.5 * rates / rates.max(), np.zeros(len(rates))]
    return bare.replace(path=path_toward(at_limit.replace(path=np.array(by_rate)), rates)), rates


def user_groups(scenario: Scenario) -> np.ndarray:
    """Each user's group, numbered from 0. The users of a group are alike, and can have one code."""
    groups: dict[object, int] = {}
    on_channel = scenario.channel().group_labels().round(12).tolist()
    settings = [(user.layers, user.repeat) for user in scenario.users]
    along_path = map(tuple, scenario.vertices.T.round(9).tolist())
    keys = zip(on_channel, settings, along_path, strict=True)
    return np.array([groups.setdefault(key, len(groups)) for key in keys])


def with_enough_layers(scenario: Scenario, loss: float = _MOST_CONSTELLATION_LOSS) -> Scenario:
    """The scenario with more layers where a constellation would lose that share of capacity.

    Alike users get equal layers if they can. If there would be too many, the loss is doubled.
    """
    channel = scenario.channel()
    for allowed in loss * 2.0 ** np.arange(_LOSS_DOUBLINGS):
        try:
            needed = fewest_layers(channel, scenario.vertices, allowed * channel.sum_capacity)
        except InputError:
            continue
        group_of = user_groups(scenario.with_layers([1] * channel.users))
        equalised = [np.asarray(needed)[group_of == group].max() for group in group_of]
        for layers in (equalised, needed):
            try:
                return scenario.with_layers(np.maximum(layers, channel.layers).astype(int).tolist())
            except InputError:
                pass
    return scenario
