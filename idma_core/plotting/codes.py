"""Inside the codes: their degrees, their matrices, and the densities of their messages."""

import numpy as np

from ..analysis import Densities
from ..codes import TannerGraph, sparsity
from ..crowds import Users, as_rows, who
from ..scenario import Scenario
from . import theme
from .theme import Figure


def degree_figure(scenario: Scenario, users: Users) -> Figure:
    """λ, and then η, with a bar for each user at each degree in use."""
    given = {row: scenario.users[row.start].code for row in as_rows(users)}
    codes = {k: c.ensemble for k, c in given.items() if c and c.ensemble}
    if not codes:
        return theme.blank_figure("Only LDPC codes have degrees.")
    traces, layout = [], {}
    sides = (
        ("variable", "", [0, 0.76], "Variable degree"),
        ("check", "2", [0.8, 1], "Check degree"),
    )
    for side, suffix, domain, title in sides:
        shares = {k: getattr(code, side) for k, code in codes.items()}
        degrees = sorted({degree for code in shares.values() for degree in code})
        traces += [
            {
                "type": "bar",
                "name": who(k).capitalize() + " checks" * bool(suffix),
                "x": [str(degree) for degree in code],
                "y": list(code.values()),
                "legendgroup": who(k).capitalize(),
                "xaxis": f"x{suffix}",
                "marker": {"color": theme.user_colour(k.start)},
                "showlegend": not suffix,
                "hovertemplate": "degree %{x}: %{y:.4f}",
            }
            for k, code in shares.items()
        ]
        layout[f"xaxis{suffix}"] = theme.axis(
            title, domain=domain, type="category", categoryarray=[*map(str, degrees)], anchor="y"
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
    """A large matrix is shown in square cells, darker the more ones they hold."""
    cells, side = sparsity(graph, 200), -(-graph.length // 200)
    shades = [
        [0, "rgba(0,0,0,0)"],
        [1e-9, theme.translucent(theme.ACCENT, 0.45)],
        [1, theme.ACCENT],
    ]
    heat = {"type": "heatmap", "name": "ones", "z": cells.tolist(), "zmin": 0, "showscale": False}
    grid = {"x0": (side + 1) / 2, "y0": (side + 1) / 2, "dx": side, "dy": side}
    shape = {"showgrid": False, "constrain": "domain", "mirror": True, "exponentformat": "none"}
    return theme.figure(
        [heat | grid | {"colorscale": shades, "hoverinfo": "skip"}],
        xaxis=theme.axis("Bit", **shape),
        yaxis=theme.axis("Check", autorange="reversed", scaleanchor="x", **shape),
        margin={"l": 58, "r": 12, "t": 4, "b": 38},
    )


def density_figure(densities: Densities, users: Users) -> Figure:
    """Each user's density, and dotted, the Gaussian of the same mean and variance."""
    llr, traces, low, high = np.array(densities.llr), [], -1.0, 1.0
    for row in as_rows(users):
        k = row.start
        mean, variance = densities.mean[k], densities.variance[k]
        pdf, colour = np.array(densities.by_user[k]), theme.user_colour(k)
        fit = np.exp(-((llr - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
        mass = np.trapezoid(pdf, llr)
        traces += [
            theme.line(llr, pdf, colour, name=who(row).capitalize()),
            theme.line(
                llr,
                fit * mass,
                colour,
                1.3,
                dash="dot",
                name=f"Fit {k + 1}",
                legendgroup="Gaussian fit",
                showlegend=False,
            ),
        ]
        low, high = min(low, mean - 4 * variance**0.5), max(high, mean + 4 * variance**0.5)
    return theme.figure(
        traces,
        xaxis=theme.axis("Log-likelihood ratio", range=[max(low, llr[0]), min(high, llr[-1])]),
        yaxis=theme.axis("Probability density", rangemode="tozero"),
        meta={"columns": ["llr", "density"]},
        showlegend=True,
        legend=theme.LEGEND_ABOVE,
    )
