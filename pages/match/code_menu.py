"""The codes on offer, each as the text that could also be typed."""

from functools import cache

from idma_core import load_preset
from idma_core.codes import WIFI_LENGTHS, WIFI_RATES
from idma_core.formats import format_code

# Message bits k and code bits n.
_NR_SIZES = (
    (64, 512),
    (128, 1024),
    (256, 2048),
    (1024, 8192),
    (400, 2000),
    (512, 1536),
    (512, 1024),
    (4096, 8192),
)
_GENERATORS = ("7,5", "23,35", "133,171", "133,171,165", "25,27,33,37")  # in octal
_REGULAR = ("(3,4)", "(3,5)", "(3,6)", "(4,8)", "(3,9)", "(3,12)")
# A base matrix, with ; between its rows. Column 2, counted from 1, is not sent.
_AR4JA = "protograph [1 2 0 0 0; 0 3 1 1 1; 0 1 2 2 1] punctured 2"
_DESIGNED_PRESETS = ("case-1", "case-1-refined", "high-rate", "high-rate-refined")


@cache
def code_menu(by_node: bool) -> dict[str, dict[str, str]]:
    """Return {title of a group: {text for the code field: label in the menu}}.

    With `by_node`, degree distributions are fractions of nodes, and else of edges.
    """
    return {
        "5G NR": {f"5g k={k} n={n}": f"5G, k = {k:,}, n = {n:,}" for k, n in _NR_SIZES},
        "Wi-Fi": {
            f"wifi n={n} rate={rate}": f"Wi-Fi, n = {n:,}, rate {rate}"
            for n in WIFI_LENGTHS
            for rate in WIFI_RATES
        },
        "Classic IDMA": {"uncoded": "Uncoded"}
        | {f"conv({taps})": f"Convolutional ({taps})" for taps in _GENERATORS},
        "LDPC ensembles": {name: f"Regular {name}" for name in _REGULAR}
        | {_AR4JA: "AR4JA protograph, rate 1/2"},
        "Designed for the paper's cases": _designed_codes(by_node),
    }


def _designed_codes(by_node: bool) -> dict[str, str]:
    labels = {}
    for preset in map(load_preset, _DESIGNED_PRESETS):
        for user, code in enumerate(preset.codes(), 1):
            text = format_code(code, by_node=by_node)
            assert text, "only a code from a file has no text"
            labels[text] = f"{preset.name}; user {user}, code rate {code.rate:.3f}"
    return labels
