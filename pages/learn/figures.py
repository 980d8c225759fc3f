"""The plots that only the lessons and the paper's figures need.

`Samples` are from one simulated frame: `values[i]` is what user 1's decoder is given after i
iterations, and `sent` holds the symbols ±1.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from idma_core.analysis import Densities
from idma_core.plotting import theme
from idma_core.plotting.theme import Figure
from idma_core.plotting.trajectories import Track
from idma_core.simulation import Samples

_SAMPLES = 600  # of a frame, in the scatter plot
_LEAST_GAP_SHOWN_DB = 0.5  # on the axis of the thresholds
_WORD = """
.........................
.#####.###...#...#...#...
...#...#..#..##.##..#.#..
...#...#...#.#.#.#.#...#.
...#...#...#.#.#.#.#####.
...#...#..#..#...#.#...#.
.#####.###...#...#.#...#.
.........................
"""


def picture_figure(samples: Samples, iteration: int) -> Figure:
    """User 1's samples after an iteration, arranged so that the symbols sent spell a word.

    Each cell is a sample of the frame: of a symbol −1 in a letter, and of a symbol +1 around it.
    """
    inked = (np.array([list(row) for row in _WORD.split()]) == "#").repeat(2, 0).repeat(2, 1)
    sent, values = np.array([samples.sent, samples.values[iteration]])
    cells = np.empty(inked.shape)
    for where, sign in ((inked, -1), (~inked, 1)):
        cells[where] = np.resize(values[sent == sign], where.sum())
    shades = {"colorscale": [[0, "#3b2391"], [1, "#f3f0fc"]], "zmin": -1, "zmax": 1}
    heat = {"type": "heatmap", "z": cells.tolist(), "showscale": False, "hoverinfo": "skip"}
    return theme.figure(
        [heat | shades | {"name": "samples"}],
        xaxis=theme.axis(visible=False),
        yaxis=theme.axis(visible=False, autorange="reversed", scaleanchor="x"),
        margin=theme.NO_MARGIN,
    )


def progress_figure(track: Track) -> Figure:
    """Each user's MSE against the iterations."""
    traces = [
        theme.line(track.steps, v, theme.user_colour(k), width=2.5, name=f"User {k + 1}")
        for k, v in enumerate(track.mse.T)
    ]
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("Iteration", rangemode="tozero"),
        yaxis=theme.axis("MSE <i>v</i>", range=[-0.04, 1.04]),
        meta={"columns": ["iteration", "v"]},
    )


def samples_figure(samples: Samples, iteration: int) -> Figure:
    """User 1's first samples after an iteration, marked by the symbol that was sent."""
    sent, values = np.array([samples.sent, samples.values[iteration]])[:, :_SAMPLES]
    traces = [theme.line([0, len(sent)], [0, 0], theme.NEUTRAL, width=1)]
    for sign, colour, shape in ((1, theme.user_colour(0), "circle"), (-1, "#e69f00", "diamond")):
        where = np.flatnonzero(sent == sign)
        name = f"Sent {sign:+}".replace("-", "−")
        traces.append(
            theme.dots(where, values[where], colour, size=6, name=name, marker={"symbol": shape})
        )
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("Symbol", range=[0, len(sent)]),
        yaxis=theme.axis("User 1's sample <i>y</i><sub>1</sub>, over its amplitude", range=[-5, 5]),
        meta={"columns": ["symbol", "sample"]},
    )


def thresholds_figure(thresholds: Mapping[str, float | None], limit_db: float) -> Figure:
    """Bars from the Shannon limit to each threshold that is known, each under its model's name."""
    traces = []
    widest = _LEAST_GAP_SHOWN_DB
    place: dict[str, Any] = {"textposition": "top right", "textfont": {"color": theme.INK}}
    for row, (model, threshold_db) in enumerate(thresholds.items()):
        colour = theme.ACCENT if row else theme.NEUTRAL
        finding = "…"
        if threshold_db is not None:
            gap = threshold_db - limit_db
            widest = max(widest, gap)
            finding = f"{abs(gap):.2f} dB " + ("above" if gap >= 0 else "below, so it errs")
            traces.append(
                theme.line([0, gap], [row, row], colour, width=22, name=model, legendgroup="none")
            )
        text = [f" <b>{model}</b><br> {finding}"]
        traces.append(theme.dots([0], [row - 0.16], colour, mode="text", text=text, **place))
    return theme.figure(
        [*traces, theme.line([0, 0], [-0.7, 2.3], theme.INK, width=1.5)],
        xaxis=theme.axis("Gap to the Shannon limit (dB)", range=[-0.15 * widest, 1.1 * widest]),
        yaxis=theme.axis(visible=False, range=[2.3, -0.7]),
        margin={"l": 6, "r": 12, "t": 4, "b": 40},
        meta={"columns": ["gap_db", "model"]},
    )


def early_densities_figure(densities: Sequence[Densities]) -> Figure:
    """The density of the first user's LLRs, with a curve for each iteration."""
    traces = [
        theme.line(step.llr, step.by_user[0], colour, width=1.6, name=f"Iteration {step.iteration}")
        for step, colour in zip(densities, theme.SCALE, strict=False)
    ]
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("LLR at the variable nodes", range=[-10, 20]),
        yaxis=theme.axis("Probability density", rangemode="tozero"),
        legend={"x": 1, "xanchor": "right", "y": 1},
        meta={"columns": ["llr", "density"]},
    )
