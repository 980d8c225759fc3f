"""Paths in the MSE field: a plane of two users, the cube of three, and every user's course.

`layout.meta.drag` tells assets/pointer.js what can be dragged.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..theory import Channel, Floats
from . import theme
from .theme import ACCENT, NEUTRAL, Figure, Trace

_UNIT_RANGE = [-0.04, 1.04]
_CUBE_TOUR = "000 100 110 010 000 001 101 100 101 111 110 111 011 010 011 001"


def field_figure(
    channel: Channel,
    path: Floats,
    axes: tuple[int, int],
    pins: Sequence[Floats] = (),
    editable: bool = True,
) -> Figure:
    """The path seen in the plane of two users, over the field where all other MSEs are 0."""
    contours, values = _contours(channel, axes)
    traces = [contours, values, _arrows(channel, axes, values)]
    labels = []
    for name, dash, pin in zip(theme.PIN_NAMES, theme.PIN_DASHES, pins, strict=False):
        seen = pin[:, axes]
        traces.append(
            theme.line(seen[:, 0], seen[:, 1], theme.INK, 1.5, dash=dash, name=f"pin {name}")
        )
        middle = (seen[len(seen) // 2] + seen[(len(seen) - 1) // 2]) / 2
        labels.append(theme.note(f"<b>{name}</b>", *middle, xshift=-9, yshift=9, colour=theme.INK))
    traces.append(theme.dots([1, 0], [1, 0], ACCENT, 7, marker={"symbol": "square"}))
    traces += field_path(path, axes)[: 1 + editable]
    titles = [f"MSE {theme.symbol('v', k)} of user {k + 1}" for k in axes]
    shape: dict[str, Any] = {"range": _UNIT_RANGE, "showgrid": False, "dtick": 0.25}
    return theme.figure(
        traces,
        xaxis=theme.axis(titles[0], **shape),
        yaxis=theme.axis(titles[1], **shape),
        annotations=labels,
        hovermode=False,
        meta={
            "drag": editable and "field",
            "columns": [f"v{k + 1}" for k in axes],
            "users": list(axes),
            "vertices": path[:, axes].tolist(),
        },
    )


def field_path(path: Floats, axes: tuple[int, int]) -> list[Trace]:
    x, y = path[:, axes].T
    curve = theme.line(x, y, ACCENT, 3, name="path")
    return theme.live("path", [curve, theme.handles(x[1:-1], y[1:-1], ACCENT, 15)])


def _plane(channel: Channel, axes: tuple[int, int], x: Floats, y: Floats) -> Floats:
    v = np.zeros((*x.shape, channel.users))
    v[..., axes[0]], v[..., axes[1]] = x, y
    return v


def _contours(channel: Channel, axes: tuple[int, int]) -> list[Trace]:
    """Lines of equal potential at round values, found along rays from the origin."""
    angle = np.linspace(0, np.pi / 2, 25)
    rim = np.array([np.cos(angle), np.sin(angle)]) / np.maximum(np.cos(angle), np.sin(angle))
    reach = np.append(
        0, np.geomspace(min(channel.noise, 1) * 1e-2, 1, 10 if channel.is_sampled else 120)
    )
    potential = channel.potential(_plane(channel, axes, *rim[..., None] * reach))
    top = potential.max()
    unit = 10 ** np.floor(np.log10(top / 8))
    step = unit * min(m for m in (1, 2, 5, 10) if m * unit >= top / 8)
    levels = np.arange(step, top * 0.99, step)
    # Where a ray ends below a level, its line has left the square: follow it out by the last slope.
    slope = (reach[-1] - reach[-2]) / np.maximum(potential[:, -1] - potential[:, -2], 1e-300)
    found = np.array([np.interp(levels, ray, reach) for ray in potential]).T
    found += np.maximum(levels[:, None] - potential[:, -1], 0) * slope
    found = np.minimum(found, 10)
    x, y = (np.pad(found * side, ((0, 0), (0, 1)), constant_values=np.nan) for side in rim)
    # Each label stands as far above the diagonal as its line goes, where paths seldom run.
    rays = {i: j for j in range(12, 18) for i in range(len(levels)) if 0.12 < found[i, j] < 0.93}
    labelled = [*rays], [*rays.values()]
    faint = theme.translucent(NEUTRAL, 0.9)
    return [
        theme.line(
            x.ravel(), y.ravel(), faint, 1, dash="dot", legendgroup="Sum rate still to gain"
        ),
        theme.dots(
            x[labelled],
            y[labelled],
            NEUTRAL,
            mode="text",
            text=[f"{levels[i]:.3g}" for i in rays],
            textposition="top right",
            textfont={"size": 10},
        ),
    ]


def _arrows(channel: Channel, axes: tuple[int, int], labels: Trace) -> Trace:
    """The field, pointing the way that rate is gained. It leaves room for the `labels`."""
    x, y = (grid.ravel() for grid in np.meshgrid(*[np.linspace(0.1, 0.9, 6)] * 2))
    across, up = x[:, None] - labels["x"] - 0.05, y[:, None] - labels["y"] - 0.035
    clear = ((np.abs(across) > 0.1) | (np.abs(up) > 0.085)).all(axis=1)
    x, y = x[clear], y[clear]
    density = channel.rate_density(_plane(channel, axes, x, y))[:, axes]
    arrow = -(density[:, 0] + 1j * density[:, 1])
    arrow *= 0.1 / np.abs(arrow).max()
    tail = x + 1j * y - arrow / 2
    tip = tail + arrow
    barbs = [tip + arrow * 0.33 * np.exp(turn * 2.7j) for turn in (1, -1)]
    gap = np.full_like(tip, complex(np.nan, np.nan))
    points = np.column_stack([tail, tip, barbs[0], tip, barbs[1], gap]).ravel().round(4)
    return theme.line(points.real, points.imag, NEUTRAL, 1, legendgroup="Arrows: the field")


def cube_figure(path: Floats, pins: Sequence[Floats] = ()) -> Figure:
    """Three users' path in its cube, with its shadow on the floor."""
    x, y, z = path.T
    edges = np.array([[int(digit) for digit in corner] for corner in _CUBE_TOUR.split()]).T
    traces = [
        theme.in_space(theme.line(edges[0], edges[1], NEUTRAL, 1.5), edges[2]),
        theme.in_space(theme.line(x, y, NEUTRAL, 4), 0 * z),
    ]
    for dash, pin in zip(theme.PIN_DASHES, pins, strict=False):
        curve = theme.line(pin[:, 0], pin[:, 1], NEUTRAL, 4, dash=dash)
        traces.append(theme.in_space(curve, pin[:, 2]))
    traces += cube_path(path)
    box = theme.scene([f"v{digit}" for digit in "₁₂₃"], range=_UNIT_RANGE, tickvals=[0, 1])
    box["camera"]["eye"] = {"x": 0.95, "y": -2.15, "z": 0.85}
    return theme.figure(
        traces, scene=box, margin=theme.NO_MARGIN, meta={"columns": ["v1", "v2", "v3"]}
    )


def cube_path(path: Floats) -> list[Trace]:
    x, y, z = path.T
    parts = theme.line(x, y, ACCENT, 7, name="path"), theme.dots(x, y, ACCENT, 4, hoverinfo="x+y+z")
    return theme.live("path", [theme.in_space(part, z) for part in parts])


def profile_paths(path: Floats, users: list[int]) -> list[Trace]:
    """Against the share of the vertices passed, so that a new vertex does not move the axis."""
    steps = np.linspace(0, 1, len(path))
    others = np.delete(path, users, axis=1)[:, :: 1 + path.size // 4000]
    grey = np.vstack([others, np.full(others.shape[1], np.nan)]).T.ravel()
    traces = [theme.line(np.resize(np.append(steps, 0), len(grey)), grey, theme.GRID, 1)]
    for k in users:
        colour = theme.user_colour(k)
        traces.append(theme.line(steps, path[:, k], colour, name=theme.symbol("v", k)))
        if len(path) <= 40:
            traces.append(theme.handles(steps[1:-1], path[1:-1, k], colour))
    return theme.live("profile", traces)


def profile_figure(path: Floats, users: list[int]) -> Figure:
    """Each v_k at each vertex. `users` can be dragged; the rest are grey."""
    ticks = np.arange(0, len(path), 1 + len(path) // 10)
    return theme.legend_figure(
        profile_paths(path, users),
        xaxis=theme.axis(
            "Vertex of the path",
            range=_UNIT_RANGE,
            tickvals=(ticks / (len(path) - 1)).tolist(),
            ticktext=ticks.tolist(),
        ),
        yaxis=theme.axis("MSE <i>v<sub>k</sub></i>", range=_UNIT_RANGE, dtick=0.25),
        legend=theme.LEGEND_ABOVE | {"itemclick": False, "itemdoubleclick": False},
        hovermode=False,
        meta={
            "drag": "profile",
            "columns": ["progress", "v"],
            "users": list(users),
            "vertices": path[:, users].tolist(),
        },
    )
