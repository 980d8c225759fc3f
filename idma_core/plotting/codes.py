"""Figures of the codes' degrees, their matrices, and the densities of their messages.

`users` holds indices, or rows: ranges of equal users, which are drawn once.
"""

import math

import numpy as np

from ..analysis import Densities
from ..codes import TannerGraph, sparsity
from ..crowds import Users, as_rows, row_name
from ..scenario import Scenario
from . import theme
from .theme import Figure

_MOST_CELLS = 200  # across the picture of a matrix
_SHOWN_DEVIATIONS = 4  # standard deviations on each side of a density's mean
# Each side of the graph, with the suffix, the place and the title of its x axis.
_SIDES = (
    ("variable", "", (0, 0.76), "Variable degree"),
    ("check", "2", (0.8, 1), "Check degree"),
)


def degree_figure(scenario: Scenario, users: Users) -> Figure:
    """Draw the edge fractions of the variable and the check degrees, with a bar for each user."""
    ensembles = {}
    for row in as_rows(users):
        code = scenario.users[row.start].code
        if code and code.ensemble:
            ensembles[row] = code.ensemble
    if not ensembles:
        return theme.blank_figure("Only LDPC codes have degrees.")
    traces = []
    layout = {}
    for side, suffix, domain, title in _SIDES:
        degrees: set[int] = set()
        for row, ensemble in ensembles.items():
            fractions = getattr(ensemble, side)
            degrees.update(fractions)
            name = row_name(row).capitalize()
            traces.append(
                {
                    "type": "bar",
                    "name": name if side == "variable" else f"{name} checks",
                    "x": [str(degree) for degree in fractions],
                    "y": list(fractions.values()),
                    "legendgroup": name,
                    "xaxis": f"x{suffix}",
                    "marker": {"color": theme.user_colour(row.start)},
                    "showlegend": side == "variable",
                    "hovertemplate": "degree %{x}: %{y:.4f}",
                }
            )
        categories = [str(degree) for degree in sorted(degrees)]
        layout[f"xaxis{suffix}"] = theme.axis(
            title, domain=list(domain), type="category", categoryarray=categories, anchor="y"
        )
    return theme.figure(
        traces,
        yaxis=theme.axis("Fraction of edges", range=[0, 1.02]),
        showlegend=True,
        legend=theme.LEGEND_ABOVE,
        meta={"columns": ["degree", "fraction"]},
        **layout,
    )


def sparsity_figure(graph: TannerGraph) -> Figure:
    """Draw the ones of H. A large matrix is shown in square cells, darker the more they hold."""
    cell_side = math.ceil(graph.length / _MOST_CELLS)
    heatmap = {
        "type": "heatmap",
        "name": "ones",
        "z": sparsity(graph, _MOST_CELLS).tolist(),
        "zmin": 0,
        "showscale": False,
        "x0": (cell_side + 1) / 2,
        "y0": (cell_side + 1) / 2,
        "dx": cell_side,
        "dy": cell_side,
        # An empty cell is clear, and one with a single 1 is already well visible.
        "colorscale": [
            [0, "rgba(0,0,0,0)"],
            [1e-9, theme.translucent(theme.ACCENT, 0.45)],
            [1, theme.ACCENT],
        ],
        "hoverinfo": "skip",
    }
    frame = {"showgrid": False, "constrain": "domain", "mirror": True, "exponentformat": "none"}
    return theme.figure(
        [heatmap],
        xaxis=theme.axis("Bit", **frame),
        yaxis=theme.axis("Check", autorange="reversed", scaleanchor="x", **frame),
        margin={"l": 58, "r": 12, "t": 4, "b": 38},
    )


def density_figure(densities: Densities, users: Users) -> Figure:
    """Draw each user's density of LLRs, and dotted, the Gaussian of the same mean and variance."""
    llr = np.array(densities.llr)
    traces = []
    low, high = -1.0, 1.0
    for row in as_rows(users):
        user = row.start
        mean = densities.mean[user]
        variance = densities.variance[user]
        pdf = np.array(densities.by_user[user])
        colour = theme.user_colour(user)
        gaussian = np.exp(-((llr - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
        mass = np.trapezoid(pdf, llr)
        traces += [
            theme.line(llr, pdf, colour, name=row_name(row).capitalize()),
            theme.line(
                llr,
                gaussian * mass,
                colour,
                width=1.3,
                dash="dot",
                name=f"Fit {user + 1}",
                legendgroup="Gaussian fit",
                showlegend=False,
            ),
        ]
        reach = _SHOWN_DEVIATIONS * variance**0.5
        low = min(low, mean - reach)
        high = max(high, mean + reach)
    return theme.figure(
        traces,
        xaxis=theme.axis("Log-likelihood ratio", range=[max(low, llr[0]), min(high, llr[-1])]),
        yaxis=theme.axis("Probability density", rangemode="tozero"),
        meta={"columns": ["llr", "density"]},
        showlegend=True,
        legend=theme.LEGEND_ABOVE,
    )
