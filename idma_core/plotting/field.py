"""Paths in the MSE field: a plane of two users, the cube of three, and every user's course.

A path is the planned course of decoding, from all MSEs v = 1 to all 0, with a row for each vertex
and a column for each user. `pins` are other paths to compare. The field is the rate that each user
gains as its MSE falls, and its potential is the sum rate still to gain. `layout.meta.drag` tells
assets/pointer.js what can be dragged.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..theory import Channel, Floats
from . import theme
from .theme import ACCENT, NEUTRAL, Figure, Trace

_UNIT_RANGE = [-0.04, 1.04]
# Corners in an order that passes along all twelve edges.
_CUBE_TOUR = "000 100 110 010 000 001 101 100 101 111 110 111 011 010 011 001"
# The look of the field, chosen by trial. Lengths are in units of the MSE.
_RAYS = 25
_SAMPLES_PER_RAY = 120
_SAMPLES_PER_RAY_IF_COSTLY = 10  # where each is a mean over sampled gains
_MOST_LEVELS = 8
_FARTHEST_RADIUS = 10
_LABEL_RAYS = range(12, 18)  # from the diagonal upwards, where paths seldom run
_LABEL_RADII = (0.12, 0.93)
_LABEL_OFFSET = (0.05, 0.035)  # from a label's point to the middle of its text
_LABEL_CLEARANCE = (0.1, 0.085)
_LONGEST_ARROW = 0.1
_BARB_SHARE = 0.33  # of an arrow's length
_BARB_RADIANS = 2.7  # from the direction of the arrow
# Of the profile, which plots each user's MSE against the path's vertices.
_MOST_GREY_POINTS = 4000
_MOST_HANDLES = 40


def field_figure(
    channel: Channel,
    path: Floats,
    axes: tuple[int, int],
    pins: Sequence[Floats] = (),
    editable: bool = True,
) -> Figure:
    """Project the path on the plane of two users, `axes`, over the field with all other MSEs 0."""
    contours, contour_labels = _contours(channel, axes)
    traces = [contours, contour_labels, _arrows(channel, axes, contour_labels)]
    labels = []
    for name, dash, pin in zip(theme.PIN_NAMES, theme.PIN_DASHES, pins, strict=False):
        projected = pin[:, axes]
        traces.append(
            theme.line(
                projected[:, 0],
                projected[:, 1],
                theme.INK,
                width=1.5,
                dash=dash,
                name=f"pin {name}",
            )
        )
        middle = (projected[len(projected) // 2] + projected[(len(projected) - 1) // 2]) / 2
        labels.append(theme.note(f"<b>{name}</b>", *middle, xshift=-9, yshift=9, colour=theme.INK))
    # The path's two ends.
    traces.append(theme.dots([1, 0], [1, 0], ACCENT, size=7, marker={"symbol": "square"}))
    curve, handles = field_path(path, axes)
    traces.append(curve)
    if editable:
        traces.append(handles)
    titles = [f"MSE {theme.symbol('v', k)} of user {k + 1}" for k in axes]
    shape: dict[str, Any] = {"range": _UNIT_RANGE, "showgrid": False, "dtick": 0.25}
    shape["constrain"] = "domain"  # the field stays square
    return theme.figure(
        traces,
        xaxis=theme.axis(titles[0], **shape),
        yaxis=theme.axis(titles[1], scaleanchor="x", **shape),
        annotations=labels,
        hovermode=False,
        meta={
            "drag": "field" if editable else False,
            "columns": [f"v{k + 1}" for k in axes],
            "users": list(axes),
            "vertices": path[:, axes].tolist(),
        },
    )


def field_path(path: Floats, axes: tuple[int, int]) -> list[Trace]:
    """Return the path's line in the plane of two users, and its inner vertices' handles."""
    x, y = path[:, axes].T
    curve = theme.line(x, y, ACCENT, width=3, name="path")
    return theme.following_drag("path", [curve, theme.handles(x[1:-1], y[1:-1], ACCENT, size=15)])


def _plane(channel: Channel, axes: tuple[int, int], x: Floats, y: Floats) -> Floats:
    """Return every user's MSE at the points (x, y) of the plane of two users."""
    v = np.zeros((*x.shape, channel.users))
    v[..., axes[0]], v[..., axes[1]] = x, y
    return v


def _contours(channel: Channel, axes: tuple[int, int]) -> tuple[Trace, Trace]:
    """Return lines of equal potential at round values, and their labels.

    They are found along rays from the origin. A radius of 1 is where a ray leaves the unit square.
    """
    angle = np.linspace(0, np.pi / 2, _RAYS)
    # The (x, y) at which each ray leaves the unit square.
    rim = np.array([np.cos(angle), np.sin(angle)]) / np.maximum(np.cos(angle), np.sin(angle))
    samples = _SAMPLES_PER_RAY_IF_COSTLY if channel.is_monte_carlo else _SAMPLES_PER_RAY
    radii = np.append(0, np.geomspace(min(channel.noise, 1) * 1e-2, 1, samples))
    ray_x, ray_y = rim[..., None] * radii
    potential = channel.potential(_plane(channel, axes, ray_x, ray_y))
    levels = _round_levels(potential.max())
    crossings = _crossing_radii(levels, radii, potential)
    # A last column of NaN breaks the line after each level.
    x, y = (np.pad(crossings * side, ((0, 0), (0, 1)), constant_values=np.nan) for side in rim)
    label_rays = _label_rays(crossings)
    labelled = list(label_rays), list(label_rays.values())  # indices into x and y
    faint = theme.translucent(NEUTRAL, 0.9)
    lines = theme.line(
        x.ravel(), y.ravel(), faint, width=1, dash="dot", legendgroup="Sum rate still to gain"
    )
    labels = theme.dots(
        x[labelled],
        y[labelled],
        NEUTRAL,
        mode="text",
        text=[f"{levels[level]:.3g}" for level in label_rays],
        textposition="top right",
        textfont={"size": 10},
    )
    return lines, labels


def _round_levels(top: float) -> Floats:
    """Return levels between 0 and `top`, in steps of 1, 2 or 5 times a power of ten."""
    step = theme.round_step(top / _MOST_LEVELS)
    return np.arange(step, top * 0.99, step)


def _crossing_radii(levels: Floats, radii: Floats, potential: Floats) -> Floats:
    """Return the radius at which each level (rows) crosses each ray (columns).

    `potential` has a row for each ray, with its values at the `radii`.
    """
    crossings = np.array([np.interp(levels, ray, radii) for ray in potential]).T
    # Where a ray ends below a level, its line has left the square: follow it out by the last slope.
    slope = (radii[-1] - radii[-2]) / np.maximum(potential[:, -1] - potential[:, -2], 1e-300)
    crossings += np.maximum(levels[:, None] - potential[:, -1], 0) * slope
    return np.minimum(crossings, _FARTHEST_RADIUS)


def _label_rays(crossings: Floats) -> dict[int, int]:
    """Return {level: ray}: the last of `_LABEL_RAYS` that it crosses within `_LABEL_RADII`."""
    nearest, farthest = _LABEL_RADII
    rays = {}
    for ray in _LABEL_RAYS:
        for level, radius in enumerate(crossings[:, ray]):
            if nearest < radius < farthest:
                rays[level] = ray
    return rays


def _arrows(channel: Channel, axes: tuple[int, int], labels: Trace) -> Trace:
    """Return arrows that point the way that rate is gained, and leave room for the `labels`."""
    places = np.linspace(0.1, 0.9, 6)
    x, y = (grid.ravel() for grid in np.meshgrid(places, places))
    clear_across = np.abs(x[:, None] - labels["x"] - _LABEL_OFFSET[0]) > _LABEL_CLEARANCE[0]
    clear_up = np.abs(y[:, None] - labels["y"] - _LABEL_OFFSET[1]) > _LABEL_CLEARANCE[1]
    clear = (clear_across | clear_up).all(axis=1)
    x, y = x[clear], y[clear]
    density = channel.rate_density(_plane(channel, axes, x, y))[:, axes]
    # Points of the plane are complex numbers here, so that a product turns them.
    arrow = -(density[:, 0] + 1j * density[:, 1])
    arrow *= _LONGEST_ARROW / np.abs(arrow).max()
    tail = x + 1j * y - arrow / 2
    tip = tail + arrow
    left_barb = tip + arrow * _BARB_SHARE * np.exp(1j * _BARB_RADIANS)
    right_barb = tip + arrow * _BARB_SHARE * np.exp(-1j * _BARB_RADIANS)
    gap = np.full_like(tip, complex(np.nan, np.nan))
    points = np.column_stack([tail, tip, left_barb, tip, right_barb, gap]).ravel().round(4)
    return theme.line(
        points.real, points.imag, NEUTRAL, width=1, legendgroup="Rates gained as the MSEs fall"
    )


def cube_figure(path: Floats, pins: Sequence[Floats] = ()) -> Figure:
    """Draw three users' path in its cube, with its shadow on the floor."""
    x, y, z = path.T
    edges = np.array([[int(digit) for digit in corner] for corner in _CUBE_TOUR.split()]).T
    traces = [
        theme.in_space(theme.line(edges[0], edges[1], NEUTRAL, width=1.5), edges[2]),
        theme.in_space(theme.line(x, y, NEUTRAL, width=4), np.zeros_like(z)),
    ]
    for dash, pin in zip(theme.PIN_DASHES, pins, strict=False):
        curve = theme.line(pin[:, 0], pin[:, 1], NEUTRAL, width=4, dash=dash)
        traces.append(theme.in_space(curve, pin[:, 2]))
    traces += cube_path(path)
    box = theme.scene([f"v{digit}" for digit in "₁₂₃"], range=_UNIT_RANGE, tickvals=[0, 1])
    box["camera"]["eye"] = {"x": 0.95, "y": -2.15, "z": 0.85}
    return theme.figure(
        traces, scene=box, margin=theme.NO_MARGIN, meta={"columns": ["v1", "v2", "v3"]}
    )


def cube_path(path: Floats) -> list[Trace]:
    """Return the line and the vertices of three users' path."""
    x, y, z = path.T
    curve = theme.line(x, y, ACCENT, width=7, name="path")
    vertices = theme.dots(x, y, ACCENT, size=4, hoverinfo="x+y+z")
    return theme.following_drag("path", [theme.in_space(curve, z), theme.in_space(vertices, z)])


def profile_paths(path: Floats, users: list[int]) -> list[Trace]:
    """Return each user's MSE along the path: of `users` in colour, and of the others in grey.

    x is the share of the vertices passed, so that a new vertex does not move the axis.
    """
    progress = np.linspace(0, 1, len(path))
    stride = 1 + path.size // _MOST_GREY_POINTS
    others = np.delete(path, users, axis=1)[:, ::stride]
    # One trace holds all the others, with a NaN after each to break the line.
    grey_y = np.vstack([others, np.full(others.shape[1], np.nan)]).T.ravel()
    grey_x = np.tile(np.append(progress, 0), others.shape[1])
    traces = [theme.line(grey_x, grey_y, theme.GRID, width=1)]
    for user in users:
        colour = theme.user_colour(user)
        traces.append(theme.line(progress, path[:, user], colour, name=theme.symbol("v", user)))
        if len(path) <= _MOST_HANDLES:
            traces.append(theme.handles(progress[1:-1], path[1:-1, user], colour))
    return theme.following_drag("profile", traces)


def profile_figure(path: Floats, users: list[int]) -> Figure:
    """Draw each user's MSE at each vertex. `users` can be dragged; the rest are grey."""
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
