"""The presets, each with a sentence and an SNR at which its codes decode.

A sum SNR is the users' total power over the noise. The cases are those of Wang et al.'s paper.
"""

from typing import Any

from dash import html

from idma_core import load_preset
from idma_core.presets import GROUPS

from .widgets.controls import action

CHECK_LENGTH = 100_000  # the frame length in bits at which a preset without one is checked

# For each preset, a sum SNR in dB and a sentence. Nine frames in ten decode at that SNR, at the
# preset's length or else at `CHECK_LENGTH`. The two classic systems have a BER under 1e-3 instead.
# benchmarks/gallery.py checks this.
EXAMPLES = {
    "two-users": (0, "The smallest system, in which the whole path and region can be seen."),
    "mimo": (-1.4, "Two receive antennas pull two users apart, and widen their region."),
    "5g": (4, "A short standard code with repetition, as an engineer would first try it."),
    "5g-8192": (3, "A longer standard code, and the one to beat with a design."),
    "classic-uncoded": (13, "The textbook system, with repetition as its only code."),
    "classic-convolutional": (7.5, "Once the interference clears, each does as well as if alone."),
    "tdl-pilots": (12, "A 5G code on two antennas, whose gains the receiver must estimate."),
    "map-detector": (32, "With few users at a high rate, the exact detector beats the ESE."),
    "short-2048": (1.8, "Matrices that simulation chose for frames of 2,048 bits."),
    "short-8192": (1.4, "Matrices that simulation chose for frames of 8,192 bits."),
    "four-bits": (13.5, "Four levels of power are decoded one after another."),
    "case-1": (1, "Three users of powers 1, 2 and 4, whose errors all fall together."),
    "case-2": (1, "The same users, on a path that was solved for given rates."),
    "case-3": (1, "The same users, on a path with one corner."),
    "high-rate": (7, "Users send several layers each, for nearly two bits in all."),
    "gaussian-test": (20, "It tests whether the interference may be taken as Gaussian."),
    "case-1-refined": (0.6, "The rates of case 1, with codes refined by density evolution."),
    "case-2-refined": (0.6, "The rates of case 2, with codes refined by density evolution."),
    "case-3-refined": (0.6, "The rates of case 3, with codes refined by density evolution."),
    "high-rate-refined": (5.7, "Two bits in all, with codes refined by density evolution."),
}


def layout() -> html.Dialog:
    parts: list[Any] = [
        html.Div([html.H2("Examples"), html.Button("Close")], className="card-head"),
        html.P("Each opens at an SNR at which it decodes. Undo brings your own scenario back."),
    ]
    groups = [
        html.Div([html.H3(title), html.Div(list(map(_example, names)), className="examples")])
        for title, names in GROUPS.items()
    ]
    parts.append(html.Div(groups, className="groups"))
    aria: dict[str, Any] = {"aria-label": "Examples"}
    return html.Dialog(parts, id="gallery", **aria)


def _example(name: str) -> html.Button:
    """The button that opens a preset at its SNR. `action` has a click send that to the server."""
    snr_db, sentence = EXAMPLES[name]
    works = html.Span(f"It works at {snr_db:g} dB.".replace("-", "−"), className="works")
    parts = [html.B(load_preset(name).name), html.Span(sentence), works]
    return html.Button(parts, value=name, **action("open_preset", text=name, snr_db=snr_db))
