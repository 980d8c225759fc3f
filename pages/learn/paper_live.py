"""The paper's results that take a moment: Figs. 2 to 5, and Table I.

The paper is that of Wang, Liang, Li Ping and ten Brink, and `printed` holds its numbers. Its
Algorithm 1 matches an LDPC code's degrees to a user's ESE curve. A path is the planned course of
the users' MSEs from 1 to 0, with a row for each vertex.
"""

from functools import cache

import numpy as np

from idma_core import Scenario, User, load_preset
from idma_core.analysis import tunnel
from idma_core.code_design import DesignOptions, design_user, user_ese_curve
from idma_core.plotting.exit_chart import curve_panels, panel_figure
from idma_core.plotting.field import field_figure
from idma_core.plotting.layers import sum_rate_figure
from idma_core.plotting.region import pentagon_figure
from idma_core.plotting.theme import blank_figure, titled
from idma_core.theory import equal_users_sum_rate, gaussian_rates, rate_bounds, sic_path

from ..widgets.shared_results import ask_verdict
from . import printed
from .exhibit import Exhibit, Quantity
from .figures import early_densities_figure

_PEAK_SHARE = 0.05  # a local maximum under this share of the highest is not counted as a peak


def finite_alphabets() -> Exhibit:
    """Fig. 2: the sum rate of K equal users with QPSK."""
    counts = (1, 2, 4, 8, 16, 32, 128)
    snr_db = np.array([20.0])
    rows = [
        Quantity(f"K = {k} at 20 dB", printed=None, ours=equal_users_sum_rate(k, snr_db)[0])
        for k in counts
    ]
    capacity = Scenario(snr_db=snr_db[0], users=[User(power=1)]).sum_capacity()
    remark = (
        "The paper draws these curves and prints no values. As it says, the loss of QPSK shrinks "
        "as users are added, and is small at a low SNR."
    )
    return Exhibit(
        [sum_rate_figure(counts)],
        [*rows, Quantity("Gaussian", printed=None, ours=capacity)],
        remark,
    )


def paths_and_rates() -> Exhibit:
    """Fig. 3: paths in the MSE field, and their rates in the capacity region."""
    channel = load_preset("two-users").channel()
    straight = np.array([[1.0, 1], [0, 0]])
    bent = [np.insert(straight, 1, vertex, axis=0) for vertex in ([0.25, 0.75], [0.75, 0.25])]
    other_paths = [sic_path((0, 1)), *bent, sic_path((1, 0))]
    rates = [gaussian_rates(channel, path) for path in (straight, *other_paths)]
    least, most = rate_bounds(load_preset("case-1").channel())
    rows = []
    for k in range(3):
        rows.append(Quantity(f"Least R{k + 1}", printed.LEAST_RATES[k], least[k]))
        rows.append(Quantity(f"Most R{k + 1}", printed.MOST_RATES[k], most[k]))
    remark = (
        "The paper's figure is a sketch; ours has powers 1 and 2 at 0 dB. The table checks the "
        "bounds that it prints for three users."
    )
    figures = (
        field_figure(channel, straight, axes=(0, 1), pins=other_paths, editable=False),
        pentagon_figure(channel, rates[0], pins=rates[1:]),
    )
    return Exhibit(figures, rows, remark)


def llr_densities() -> Exhibit:
    """Fig. 4: the densities of the LLRs in the first iterations."""
    verdict, reason, pending = ask_verdict(load_preset("gaussian-test"), interference="true")
    if verdict is None:
        return Exhibit([blank_figure("Evolving the densities…")], [], reason, pending=pending)
    first = verdict.densities[:7]
    rows = [
        Quantity(f"Peaks at iteration {step.iteration}", printed=None, ours=_peaks(step.by_user[0]))
        for step in first[:4]
    ]
    remark = (
        "Four BPSK users at 20 dB, with the true interference. The first density has a peak for "
        "each sum of the other users' symbols; these soon merge, as in the paper, which prints no "
        "values. It draws the mass in each cell of its grid, and we draw a density."
    )
    return Exhibit([early_densities_figure(first)], rows, remark, digits=0)


def _peaks(density: tuple[float, ...]) -> int:
    """The number of local maxima of a density."""
    values = np.array(density)
    before, here, after = values[:-2], values[1:-1], values[2:]
    return int(np.sum((here > before) & (here >= after) & (here > _PEAK_SHARE * here.max())))


def matched_curves() -> Exhibit:
    """Fig. 5: the ESE curves, and the DEC curves of the printed codes."""
    figures = []
    rows = []
    for number, case in enumerate(map(load_preset, printed.CASES), 1):
        narrowest_db = min(tunnel(case, k).width_db for k in range(3))
        rows.append(
            Quantity(f"Narrowest tunnel, case {number}, dB", printed=None, ours=narrowest_db)
        )
        figures.append(titled(panel_figure(curve_panels(case, users=range(3))), f"Case {number}"))
    remark = (
        "ESE curves are solid, and the DEC curves of the printed codes "
        "dashed. They match closely, as the paper says. Where a tunnel is negative, the curves "
        "cross at 0 dB, so those codes need a little more even in the EXIT model."
    )
    return Exhibit(figures, rows, remark, digits=2)


@cache
def optimised_codes() -> Exhibit:
    """Table I: the target rates, the printed codes' rates, and Algorithm 1 run again."""
    rows = []
    for name, degrees in printed.DEGREE_SETS.items():
        case = load_preset(name)
        title = name.replace("-", " ").capitalize()
        pairs = (
            ("target rate", printed.TARGET_RATES[name], case.gaussian_rates()),
            ("rate of the printed code", printed.OPTIMISED_RATES[name], case.code_rates()),
        )
        rows += [
            Quantity(f"{title}, {what} {k + 1}", theirs[k], ours[k])
            for what, theirs, ours in pairs
            for k in range(3)
        ]
        codes = [
            design_user(
                case,
                k,
                DesignOptions(degrees=degrees, check=code.check),
                user_ese_curve(case, k, margin_db=0),
            )
            for k, code in enumerate(case.ensembles())
        ]
        printed_sum = round(sum(printed.OPTIMISED_RATES[name]), 4)
        our_sum = case.with_codes(codes).code_rates().sum()
        rows.append(Quantity(f"{title}, sum rate of Algorithm 1", printed_sum, our_sum))
    remark = (
        "Target rates follow from the printed paths, and code rates from the printed degrees; they "
        "differ by rounding. Algorithm 1 is run again with the paper's degree sets and check "
        "degrees. Its linear program has many near-optimal solutions, so only the rates compare. "
        "Sum rates above the capacity of 1 show that the EXIT model is too hopeful."
    )
    return Exhibit([], rows, remark)
