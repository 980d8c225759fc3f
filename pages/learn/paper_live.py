"""The paper's results that take a moment: Figs. 2 to 5, and Table I."""

from functools import cache

import numpy as np

from idma_core import Scenario, User, load_preset
from idma_core.analysis import tunnel
from idma_core.code_design import DesignOptions, design_user, offer
from idma_core.plotting.exit_chart import curve_panels, panel_figure
from idma_core.plotting.field import field_figure
from idma_core.plotting.layers import sum_rate_figure
from idma_core.plotting.region import pentagon_figure
from idma_core.plotting.theme import blank_figure, titled
from idma_core.theory import equal_users_sum_rate, gaussian_rates, rate_bounds, sic_path

from ..widgets.shared_results import ask_verdict
from . import printed
from .exhibit import Exhibit, Figures
from .figures import early_densities_figure


def finite_alphabets() -> Exhibit:
    counts, at = (1, 2, 4, 8, 16, 32, 128), np.array([20.0])
    rows = [Figures(f"K = {k} at 20 dB", None, equal_users_sum_rate(k, at)[0]) for k in counts]
    capacity = Scenario(snr_db=at[0], users=[User(power=1)]).sum_capacity()
    remark = (
        "The paper draws these curves and prints no values. As it says, the loss of QPSK shrinks "
        "as users are added, and is small at a low SNR."
    )
    return Exhibit([sum_rate_figure(counts)], [*rows, Figures("Gaussian", None, capacity)], remark)


def paths_and_rates() -> Exhibit:
    channel, straight = load_preset("two-users").channel(), np.array([[1.0, 1], [0, 0]])
    bent = [np.insert(straight, 1, vertex, axis=0) for vertex in ([0.25, 0.75], [0.75, 0.25])]
    pins = [sic_path((0, 1)), *bent, sic_path((1, 0))]
    rates = [gaussian_rates(channel, path) for path in (straight, *pins)]
    least, most = rate_bounds(load_preset("case-1").channel())
    rows = [
        Figures(f"{word} R{k + 1}", theirs[k], ours[k])
        for k in range(3)
        for word, theirs, ours in (
            ("Least", printed.LEAST_RATES, least),
            ("Most", printed.MOST_RATES, most),
        )
    ]
    remark = (
        "The paper's figure is a sketch; ours has powers 1 and 2 at 0 dB. The table checks the "
        "bounds that it prints for three users."
    )
    figures = (
        field_figure(channel, straight, (0, 1), pins, editable=False),
        pentagon_figure(channel, rates[0], rates[1:]),
    )
    return Exhibit(figures, rows, remark)


def llr_densities() -> Exhibit:
    verdict, reason, pending = ask_verdict(load_preset("gaussian-test"), "true")
    if verdict is None:
        return Exhibit([blank_figure("Evolving the densities…")], [], reason, pending=pending)
    first = verdict.densities[:7]
    rows = [
        Figures(f"Peaks at iteration {own.iteration}", None, _peaks(own.by_user[0]))
        for own in first[:4]
    ]
    remark = (
        "Four BPSK users at 20 dB, with the true interference. The first density has a peak for "
        "each sum of the other users' symbols; these soon merge, as in the paper, which prints no "
        "values. It draws the mass in each cell of its grid, and we draw a density."
    )
    return Exhibit([early_densities_figure(first)], rows, remark, 0)


def _peaks(density: tuple[float, ...]) -> int:
    before, here, after = (np.array(density[i : len(density) - 2 + i]) for i in range(3))
    return int(np.sum((here > before) & (here >= after) & (here > 0.05 * here.max())))


def matched_curves() -> Exhibit:
    cases = [load_preset(name) for name in printed.CASES]
    rows = [
        Figures(f"Narrowest tunnel, case {i}, dB", None, min(widths))
        for i, widths in enumerate(([tunnel(c, k).width_db for k in range(3)] for c in cases), 1)
    ]
    remark = (
        "ESE curves are solid, and the DEC curves of the printed codes "
        "dashed. They match closely, as the paper says. Where a tunnel is negative, the curves "
        "cross at 0 dB, so those codes need a little more even in the EXIT model."
    )
    charts = enumerate((panel_figure(curve_panels(case, range(3))) for case in cases), 1)
    return Exhibit([titled(chart, f"Case {i}") for i, chart in charts], rows, remark, 2)


@cache
def optimised_codes() -> Exhibit:
    rows = []
    for name, degrees in printed.DEGREE_SETS.items():
        case, title = load_preset(name), name.replace("-", " ").capitalize()
        pairs = (
            ("target rate", printed.TARGET_RATES[name], case.gaussian_rates()),
            ("rate of the printed code", printed.OPTIMISED_RATES[name], case.code_rates()),
        )
        rows += [
            Figures(f"{title}, {what} {k + 1}", theirs[k], ours[k])
            for what, theirs, ours in pairs
            for k in range(3)
        ]
        codes = [
            design_user(
                case, k, DesignOptions(degrees=degrees, check=code.check), offer(case, k, 0)
            )
            for k, code in enumerate(case.ensembles())
        ]
        theirs, ours = (
            round(sum(printed.OPTIMISED_RATES[name]), 4),
            case.with_codes(codes).code_rates().sum(),
        )
        rows.append(Figures(f"{title}, sum rate of Algorithm 1", theirs, ours))
    remark = (
        "Target rates follow from the printed paths, and code rates from the printed degrees; they "
        "differ by rounding. Algorithm 1 is run again with the paper's degree sets and check "
        "degrees. Its linear program has many near-optimal solutions, so only the rates compare. "
        "Sum rates above the capacity of 1 show that the EXIT model is too hopeful."
    )
    return Exhibit([], rows, remark)
