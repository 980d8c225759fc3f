"""The codes on offer, each as the text that could also be typed."""

from functools import cache

from idma_core import load_preset
from idma_core.codes import WIFI_LENGTHS, WIFI_RATES
from idma_core.formats import format_code

_NR = (
    (64, 512),
    (128, 1024),
    (256, 2048),
    (1024, 8192),
    (400, 2000),
    (512, 1536),
    (512, 1024),
    (4096, 8192),
)
_GENERATORS = ("7,5", "23,35", "133,171", "133,171,165", "25,27,33,37")
_REGULAR = ("(3,4)", "(3,5)", "(3,6)", "(4,8)", "(3,9)", "(3,12)")
_AR4JA = "protograph [1 2 0 0 0; 0 3 1 1 1; 0 1 2 2 1] punctured 2"
_DESIGNED = ("case-1", "case-1-refined", "high-rate", "high-rate-refined")


@cache
def code_menu(by_node: bool) -> dict[str, dict[str, str]]:
    return {
        "5G NR": {f"5g k={k} n={n}": f"5G, k = {k:,}, n = {n:,}" for k, n in _NR},
        "Wi-Fi": {
            f"wifi n={n} rate={rate}": f"Wi-Fi, n = {n:,}, rate {rate}"
            for n in WIFI_LENGTHS
            for rate in WIFI_RATES
        },
        "Classic IDMA": {"uncoded": "Uncoded"}
        | {f"conv({taps})": f"Convolutional ({taps})" for taps in _GENERATORS},
        "LDPC ensembles": {name: f"Regular {name}" for name in _REGULAR}
        | {_AR4JA: "AR4JA protograph, rate 1/2"},
        "Designed for the paper's cases": {
            str(
                format_code(code, by_node=by_node)
            ): f"{load_preset(name).name}; user {k}, code rate {code.rate:.3f}"
            for name in _DESIGNED
            for k, code in enumerate(load_preset(name).codes(), 1)
        },
    }
