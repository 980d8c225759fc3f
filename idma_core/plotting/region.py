"""The capacity region with the achieved point: pentagon, face, polytope or bars.

A path is the planned course of the users' MSEs from 1 to 0, and it decides each user's rate.
`rates` holds those of the present path, and `pins` those of other paths to compare. The functions
for a point or for bars give just the traces that follow a drag. `layout.meta.drag` tells
assets/pointer.js what can be dragged, and `basis` holds the rates of a unit step along x, and y.
"""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

import numpy as np

from ..theory import Channel, Floats, orthogonal_rates, rate_bounds, sic_corner
from . import theme
from .theme import ACCENT, INK, NEUTRAL, Figure, Trace

RATE_UNIT = "bits per channel use"
_ACHIEVED_LABEL = "Rates of the path"
_FEW_BARS = 24  # with more, they touch, share one colour, and have no handles
_BASELINE_COLOUR = "#b07a12"
_TDMA = "TDMA"
_BOUNDS_LABEL = "If decoded first or last"
# The six SIC orders, each next to its neighbours on the hexagon.
_ORDERS = ((0, 1, 2), (1, 0, 2), (1, 2, 0), (2, 1, 0), (2, 0, 1), (0, 2, 1))
# An orthonormal basis of the plane of constant sum.
_FACE_BASIS = np.array([[-1, 1, 0], [-1, -1, 2]]) / np.sqrt([[2], [6]])


def order_name(order: Sequence[int]) -> str:
    """Return an order of decoding as `2→1→3`, with users counted from 1."""
    return "→".join(str(k + 1) for k in order)


def _marks(point: Floats, pins: Sequence[Floats]) -> list[Trace]:
    """Return the marks of the pins and of the achieved point, all given in the plane."""
    x, y = np.reshape(pins, (-1, 2)).T
    names = [f"<b>{name}</b>" for name in theme.PIN_NAMES[: len(pins)]]
    hollow = {"symbol": "diamond-open", "line": {"width": 1.5}}
    return [
        theme.dots(
            x,
            y,
            INK,
            size=9,
            marker=hollow,
            text=names,
            textposition="bottom left",
            name="pins",
            legendgroup="Pinned paths",
        ),
        *pentagon_point(point),
    ]


def pentagon_point(rates: Floats) -> list[Trace]:
    return theme.following_drag(
        "point",
        [
            theme.handles(
                rates[:1], rates[1:], ACCENT, size=16, name="achieved", legendgroup=_ACHIEVED_LABEL
            )
        ],
    )


def face_point(rates: Floats) -> list[Trace]:
    return pentagon_point(_FACE_BASIS @ rates)


def polytope_point(rates: Floats) -> list[Trace]:
    mark = theme.dots(rates[:1], rates[1:2], ACCENT, size=6, name="achieved", hoverinfo="x+y+z")
    return theme.following_drag("point", [theme.in_space(mark, rates[2:])])


def rate_bars(rates: Floats) -> list[Trace]:
    """Return the bars, and their handles if they are few."""
    users = np.arange(1, len(rates) + 1)
    few = len(rates) <= _FEW_BARS
    colours = [theme.user_colour(k) for k in range(len(rates))]
    bars = {
        "type": "bar",
        "name": "achieved",
        "legendgroup": _ACHIEVED_LABEL,
        "x": users.tolist(),
        "y": rates.tolist(),
        "width": 0.6 if few else 1,
        "marker": {"color": colours if few else theme.translucent(ACCENT, 0.45)},
    }
    traces: list[Trace] = [bars]
    if few:
        traces.append(theme.handles(users, rates, ACCENT))
    return theme.following_drag("bars", traces)


def pentagon_figure(channel: Channel, rates: Floats, pins: Sequence[Floats] = ()) -> Figure:
    """Draw two users' capacity region, with its corners of successive cancellation."""
    orders = list(permutations(range(2)))
    x, y = np.array([sic_corner(channel, order) for order in orders]).T
    first_label_position = "top center" if x[0] > 0.15 * x[1] else "top right"
    second_label_position = "top right" if y[1] < 0.85 * y[0] else "bottom right"
    outline = [0, 0, *x, x[1], 0], [0, y[0], *y, 0, 0]
    traces = [
        theme.line(
            *outline,
            NEUTRAL,
            width=1,
            fill="toself",
            fillcolor=theme.SHADE,
            name="region",
            legendgroup="Capacity region",
        ),
        theme.line(x, y, INK, width=2.5, name="dominant face"),
        theme.dots(
            x,
            y,
            INK,
            size=6,
            text=[f"SIC {order_name(orders[0])}<br> ", f"  SIC {order_name(orders[1])}"],
            textposition=[first_label_position, second_label_position],
            cliponaxis=False,
        ),
        *_marks(rates, pins),
    ]
    return theme.figure(
        traces,
        xaxis=theme.axis(f"{theme.symbol('R', 0)} ({RATE_UNIT})", range=[0, x[1] * 1.28]),
        yaxis=theme.axis(f"{theme.symbol('R', 1)} ({RATE_UNIT})", range=[0, y[0] * 1.18]),
        hovermode=False,
        meta={"drag": "rates", "columns": ["R1", "R2"], "basis": np.eye(2).tolist()},
    )


def face_figure(channel: Channel, rates: Floats, pins: Sequence[Floats] = ()) -> Figure:
    """Draw three users' dominant face, seen head on. Each edge holds one rate at a bound."""
    corners = np.array([sic_corner(channel, order) for order in _ORDERS])
    flat = corners @ _FACE_BASIS.T
    ring = np.vstack([flat, flat[0]])
    centre = flat.mean(axis=0)
    size = max(np.ptp(flat, axis=0).max(), 1e-6 * corners.max())  # the face may be a point
    traces = [
        theme.line(
            ring[:, 0],
            ring[:, 1],
            NEUTRAL,
            width=0,
            fill="toself",
            fillcolor=theme.SHADE,
            name="face",
            legendgroup="Dominant face",
        )
    ]
    labels = []
    for i, (one, other) in enumerate(zip(_ORDERS, _ORDERS[1:] + _ORDERS[:1], strict=True)):
        # Neighbouring orders agree on the user who is decoded last, or else on the first.
        is_last = one[2] == other[2]
        k = one[2] if is_last else one[0]
        traces.append(
            theme.line(ring[i : i + 2, 0], ring[i : i + 2, 1], theme.user_colour(k), width=3)
        )
        outward = _FACE_BASIS[:, k] if is_last else -_FACE_BASIS[:, k]
        text = f"{theme.symbol('R', k)} = {corners[i, k]:.3g}"
        shift = {"xshift": 54 * outward[0], "yshift": 18 * outward[1]}
        labels.append(theme.note(text, *ring[i : i + 2].mean(axis=0), **shift, colour=INK))
    traces += [
        theme.dots(flat[:, 0], flat[:, 1], INK, size=6),
        *_marks(_FACE_BASIS @ rates, [_FACE_BASIS @ pin for pin in pins]),
    ]
    half = np.ptp(flat, axis=0) / 2 + size * np.array([0.3, 0.14])
    spans = np.column_stack([centre - half, centre + half])
    return theme.figure(
        traces,
        xaxis=theme.axis(visible=False, range=spans[0]),
        yaxis=theme.axis(visible=False, range=spans[1], scaleanchor="x"),
        annotations=labels,
        margin={"l": 24, "r": 24, "t": 12, "b": 12},
        hovermode=False,
        meta={"drag": "rates", "basis": _FACE_BASIS.tolist()},
    )


def polytope_figure(channel: Channel, rates: Floats, pins: Sequence[Floats] = ()) -> Figure:
    """Draw three users' whole region. Off the dominant face, corners silence users."""
    corners = np.array([sic_corner(channel, order) for order in _ORDERS])
    edges = []
    for order, corner in zip(_ORDERS, corners, strict=True):
        # From the corner to the origin, one user after another falls silent.
        silenced = [np.where(np.isin(range(3), order[:n]), 0, corner) for n in range(4)]
        # With the first one silent, an edge joins the two orders of the others.
        swapped_corner = sic_corner(channel, (order[0], order[2], order[1]))
        swapped = np.where(silenced[1] > 0, swapped_corner, 0.0)
        gap = np.full(3, np.nan)
        edges += [*silenced, gap, silenced[1], swapped, gap]
    frame = np.array(edges).T
    ring = np.vstack([corners, corners[0]]).T
    face = dict(zip("xyz", corners.T.tolist(), strict=True))
    fan = {"i": [0] * 4, "j": [1, 2, 3, 4], "k": [2, 3, 4, 5]}  # the hexagon's triangles
    traces = [
        theme.in_space(theme.line(frame[0], frame[1], NEUTRAL, width=3), frame[2]),
        theme.in_space(
            theme.line(ring[0], ring[1], NEUTRAL, width=5, name="dominant face"), ring[2]
        ),
        {"type": "mesh3d", **face, **fan, "color": NEUTRAL, "opacity": 0.35, "hoverinfo": "skip"},
    ]
    for name, pin in zip(theme.PIN_NAMES, pins, strict=False):
        mark = theme.dots(
            pin[:1], pin[1:2], NEUTRAL, size=6, text=[name], name=name, hoverinfo="x+y+z"
        )
        traces.append(theme.in_space(mark, pin[2:]))
    traces += polytope_point(rates)
    box = theme.scene([f"R{digit}" for digit in "₁₂₃"])
    return theme.figure(
        traces, scene=box, margin=theme.NO_MARGIN, meta={"columns": ["R1", "R2", "R3"]}
    )


def bars_figure(channel: Channel, rates: Floats, pins: Sequence[Floats] = ()) -> Figure:
    """Draw each user's rate as a bar, between its bounds on the dominant face."""
    least, most = rate_bounds(channel)
    users = np.arange(1, channel.users + 1)
    few = channel.users <= _FEW_BARS
    bars, *handles = rate_bars(rates)
    span = np.column_stack([least, most, np.full(channel.users, np.nan)]).ravel()
    cap = {"symbol": "line-ew", "line": {"width": 1.5, "color": INK}}
    traces = [
        bars,
        theme.line(np.repeat(users, 3), span, INK, width=1, visible=few),
        theme.dots(
            users,
            least,
            INK,
            size=10 if few else 3,
            marker=cap,
            name="decoded first",
            legendgroup=_BOUNDS_LABEL,
        ),
        theme.dots(
            users,
            most,
            INK,
            size=10 if few else 3,
            marker=cap,
            name="decoded last",
            legendgroup=_BOUNDS_LABEL,
        ),
    ]
    for name, pin in zip(theme.PIN_NAMES, pins, strict=False):
        label = {"text": name, "textposition": "middle right"} if few else {}
        traces.append(
            theme.dots(users, pin, INK, size=6, marker={"symbol": "diamond-open"}, **label)
        )
    return theme.figure(
        traces + handles,
        xaxis=theme.axis(
            "User <i>k</i>",
            range=[0.3, channel.users + 0.7],
            showgrid=False,
            dtick=1 if channel.users <= 12 else None,
        ),
        yaxis=theme.axis(
            f"<i>R<sub>k</sub></i> ({RATE_UNIT})", range=[0, most.max() * 1.08], automargin=True
        ),
        hovermode=False,
        meta={"drag": "bars", "columns": ["user", "rate"], "count": channel.users},
    )


def with_baselines(figure: Figure, kind: str, channel: Channel) -> Figure:
    """Return the figure with the rates of TDMA, and of taking interference as noise.

    `kind` is "pentagon", or else the figure has bars. The time shares are in proportion to the
    powers; on the pentagon, every proportion is drawn.
    """
    as_noise, _ = rate_bounds(channel)  # each user's rate if it is decoded first
    colour = _BASELINE_COLOUR
    noise_look: dict[str, Any] = {"marker": {"symbol": "x"}, "name": "Interference as noise"}
    if kind == "pentagon":
        share = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2  # denser towards 0 and 1
        x, y = orthogonal_rates(channel, np.column_stack([share, 1 - share])).T
        added = [
            theme.line(x, y, colour, width=1.5, dash="dot", name=_TDMA),
            theme.dots(as_noise[:1], as_noise[1:], colour, size=9, **noise_look),
        ]
    else:
        users = np.arange(1, channel.users + 1)
        # With all MSEs 0, `ese_snr` is the SNR of one layer without interference.
        snr_alone = channel.ese_snr(np.zeros(channel.users)) * channel.layers
        tdma = orthogonal_rates(channel, snr_alone / snr_alone.sum())
        added = [
            theme.dots(users, tdma, colour, size=7, marker={"symbol": "circle-open"}, name=_TDMA),
            theme.dots(users, as_noise, colour, size=7, **noise_look),
        ]
    traces = [{"showlegend": False} | trace for trace in figure["data"]] + added
    return {
        "data": traces,
        "layout": figure["layout"] | {"showlegend": True, "legend": theme.LEGEND_ABOVE},
    }
