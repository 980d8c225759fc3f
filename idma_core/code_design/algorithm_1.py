"""Algorithm 1 of Wang et al.: the code of highest rate whose DEC curve stays under the ESE curve.

The scenario's *path* is the route of all users' MSEs from 1 to 0, and it fixes each user's ESE
curve. Each level of the check messages gives one row of a linear program in λ: the variable nodes
must improve on that level at the ρ which the ESE gives there. That ρ depends on λ through the MSE
that is fed back, the paper's (30), so the program is solved again until λ settles. It works in the
EXIT model and shares its optimism; `refine` corrects that. Cost: about 50 ms for each user and
check distribution.

λ and η are the fractions of edges at the variable and the check nodes of each degree, and ρ is the
SNR from the ESE. The program's rows are a copy of one step of the EXIT recursion.
tests/code_design/test_algorithm_1.py holds them to `evolution.exit_recursion.evolve_exit`.
"""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np
from scipy.optimize import linprog

from ..codes.kinds.ensemble import Ensemble
from ..errors import InputError
from ..evolution.dec_curve import LEVELS, check_output_snr, variable_output_entropy
from ..scenario import Scenario
from ..theory.mmse import entropy
from .code_rates import with_repetition
from .distributions import MAX_CHECK_DEGREE, as_fractions
from .ese_curve import EseCurve, user_ese_curve
from .options import DesignOptions

_PAPER_MAX_DEGREE = 100

# The rest were chosen by trial.
_LEVELS = LEVELS[::2]  # SNRs of the variable nodes' messages
_MOST_ROUNDS = 12
# In this many rounds, ρ may also rise. Later ones only lower it, which ends any cycling.
_FREE_ROUNDS = 5
_SETTLED = 5e-4  # the relative change of ρ at which the rounds end
_BACK_OFF = 0.998  # of ρ: covers what lies between the levels, and λ not having quite settled
_CLEARANCE = 2e-4  # times I(1 − I), so that the tunnel is open and not just touching
_LEAST_RATE = 1e-4
# The search for the mean check degree starts at _USUAL_VARIABLE_DEGREE / (1 − rate), or else at the
# best of the fallbacks.
_USUAL_VARIABLE_DEGREE = 3.4
_FALLBACK_CHECK_DEGREES = (2.125, 2.25, 2.5, 3.0, 4.0, 5.0, 9.0, 17.0, 33.0, 65.0)
_FINEST_CHECK_STEP = 0.25
_LEAST_GAIN = 2e-4  # of the rate, for which a step is taken


def design_codes(scenario: Scenario, options: DesignOptions | None = None) -> Scenario:
    """The scenario with, for each user, the code of highest rate that follows the path."""
    options = options or DesignOptions()
    if options.repeat == "auto":
        scenario = with_repetition(scenario, scenario.gaussian_rates())
    representatives = _representatives(scenario)
    codes = {
        user: design_user(
            scenario, user, options, user_ese_curve(scenario, user, options.margin_db)
        )
        for user in sorted(set(representatives))
    }
    return scenario.with_codes([codes[user] for user in representatives])


def _representatives(scenario: Scenario) -> list[int]:
    """For each user, the first that is like it in all but its code, and along the path."""
    first_with: dict[object, int] = {}
    mse_along_path = scenario.vertices.T.round(9).tolist()  # at the path's vertices
    return [
        first_with.setdefault((user.replace(code=None), *mse_along_path[index]), index)
        for index, user in enumerate(scenario.users)
    ]


def design_user(scenario: Scenario, user: int, options: DesignOptions, ese: EseCurve) -> Ensemble:
    """The code of highest rate under that ESE curve. Raises `InputError` if there is none."""
    code_bits = scenario.bits_per_symbol * scenario.users[user].streams
    highest_rate = min(scenario.constellation_rates()[user] * ese.repeat / code_bits, 1.0)
    if options.check is not None:
        code = match_curve(ese, options.candidates, options.check)
    else:
        code = _search_checks(ese, options.candidates, highest_rate)
    if code is None:
        raise InputError(
            f"users[{user}].code",
            f"no code of positive rate with these degrees decodes along this path, which allows a "
            f"code rate of {highest_rate:.3g}; {', '.join(_remedies(options))}, or raise the SNR",
        )
    return code


def _remedies(options: DesignOptions) -> list[str]:
    remedies = []
    if options.check:
        remedies.append("let the check degrees be searched")
    if options.candidates[0] > 2:
        remedies.append("allow variable degrees 2 and 3")
    if options.candidates[-1] < _PAPER_MAX_DEGREE:
        remedies.append("raise the maximum degree")
    if options.margin_db:
        remedies.append("lower the margin")
    return [*remedies, "give this user more power or fewer layers"]


def match_curve(ese: EseCurve, degrees: np.ndarray, check: Mapping[int, float]) -> Ensemble | None:
    """Algorithm 1's code for one check distribution; `None` if no code of positive rate fits."""
    check_degrees = np.array(list(check))
    eta = np.array(list(check.values()))
    eta = eta / eta.sum()
    level_entropy = entropy(_LEVELS)
    check_snr = check_output_snr(check_degrees, eta, level_entropy)
    extrinsic = check_snr[:, None] * degrees
    allowed_entropy = level_entropy * (1 - _CLEARANCE * (1 - level_entropy))

    # Stability: λ₂ η′(1) < exp(ρ/2), with ρ at MSE 0, summed over a bit's repeated copies. The cap
    # avoids overflow.
    highest_snr = ese.repeat * ese.snr_at(np.zeros(1))[0]
    stable_lambda_2 = math.exp(min(highest_snr / 2, 50)) / (eta @ (check_degrees - 1))
    bounds = [(0, min(stable_lambda_2, 1) if degree == 2 else 1) for degree in degrees]

    all_of_lowest_degree = np.eye(len(degrees))[0]
    # For each level, the ρ of all copies together, at their fixed point with the ESE.
    snr = ese.settled_snr(extrinsic, all_of_lowest_degree)
    for round_number in range(_MOST_ROUNDS):
        output_entropy = variable_output_entropy(degrees, check_snr, snr * _BACK_OFF)
        rows = output_entropy / allowed_entropy[:, None]
        rows = rows[rows.max(axis=1) > 1]  # the others hold for any λ
        solution = linprog(
            -1 / degrees,
            A_ub=rows,
            b_ub=np.ones(len(rows)),
            A_eq=np.ones((1, len(degrees))),
            b_eq=[1],
            bounds=bounds,
            method="highs",
        )
        if not solution.success:
            return None
        bits_per_edge = -solution.fun
        offered = ese.settled_snr(extrinsic, solution.x / degrees / bits_per_edge)
        if round_number > 0 and np.max(np.abs(offered / snr - 1)) < _SETTLED:
            break
        if round_number < _FREE_ROUNDS:
            snr = offered
        elif (offered >= snr * (1 - _SETTLED)).all():
            break
        else:
            snr = np.minimum(snr, offered)
    checks_per_edge = eta @ (1 / check_degrees)
    if checks_per_edge >= bits_per_edge * (1 - _LEAST_RATE):
        return None
    return Ensemble(variable=as_fractions(degrees, solution.x), check=check)


def _search_checks(ese: EseCurve, degrees: np.ndarray, highest_rate: float) -> Ensemble | None:
    """The code at the best mean check degree, which is climbed to in ever finer steps."""

    @cache
    def code_at(mean: float) -> Ensemble | None:
        if not 2 < mean <= MAX_CHECK_DEGREE:
            return None
        lower = int(mean)
        upper_share = mean % 1
        check = {lower: 1 - upper_share, lower + 1: upper_share} if upper_share else {lower: 1.0}
        return match_curve(ese, degrees, check)

    def rate_at(mean: float) -> float:
        code = code_at(mean)
        return code.rate if code else 0.0

    guess = round(_USUAL_VARIABLE_DEGREE / max(1 - highest_rate, 0.01))
    best = float(min(guess, MAX_CHECK_DEGREE))
    if not rate_at(best):
        best = max(_FALLBACK_CHECK_DEGREES, key=rate_at)
    step = 2.0 ** max(0, int(math.log2(best)) - 2)  # a power of two, up to a quarter of the degree
    while step >= _FINEST_CHECK_STEP:
        neighbour = max((best - step, best + step), key=rate_at)
        if rate_at(neighbour) > rate_at(best) * (1 + _LEAST_GAIN):
            best = neighbour
        else:
            step /= 2
    return code_at(best)
