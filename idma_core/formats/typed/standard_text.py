"""The codes of standards as people type them: `5g k=256 n=2048`, or `wifi n=648 rate=1/2`.

A `TextQuestion` is an error that offers texts to type instead, each with its meaning.
`_by_node` is unused here: all kinds of code share one signature, and it bears only on degrees.
"""

import re

from ...codes.kinds.nr import NrCode, crc_bits, shift_set
from ...codes.kinds.wifi import WifiCode
from ...errors import InputError, quote
from ...numbers import CHANNEL_USES, parse_count, parse_number
from .doubts import TextQuestion

_SETTING = re.compile(r"([a-z]+)\s*[=:]\s*([\d./e]+(?:,\d{3}(?!\d))*)[\s,;]*")  # such as `n=2,048`
_BARE_RATE = re.compile(r"(?:^|(?<=[\s,;]))(?<![=:]\s)(?:rate[\s-]*)?(\d+/\d+)(?![\d./])")
_LEAST_RATE = 1e-6
_BYTE = 8
# The block columns of 5G NR's base graphs that hold the message, and that can be sent.
_MESSAGE_COLUMNS = {1: 22, 2: 10}
_SENT_COLUMNS = {1: 66, 2: 50}
_NR_KEYS = {
    "k": "k",
    "n": "n",
    "e": "n",
    "rate": "rate",
    "r": "rate",
    "bg": "bg",
    "z": "z",
    "zc": "z",
}
_NR_EXAMPLE = "5g k=256 n=2048, 5g k=256 rate=1/8, or 5g 30 bytes 1024 RE"


def in_bits(text: str, bits_per_symbol: int, repeat: int) -> tuple[str, list[str]]:
    """Return a 5G code's text with its bytes as k and its channel uses as n, and what was done.

    The channel uses hold all `repeat` copies of the n bits.
    """
    conversions = []
    if payload := amount("bytes?", text):
        count = parse_count(payload[1] or payload[2], "bytes")
        crc = crc_bits(_BYTE * count)
        text = text.replace(payload[0], f"k={_BYTE * count + crc}")
        conversions.append(
            f"That k is {count:,} bytes and a CRC of {crc} bits, which count as information"
        )
    if uses := amount(CHANNEL_USES, text):
        count = parse_count(uses[1] or uses[2], "uses")
        text = text.replace(uses[0], f"n={count * bits_per_symbol // max(repeat, 1)}")
        conversions.append(f"The {count:,} channel uses carry {count * bits_per_symbol:,} bits")
    return text, conversions


def amount(unit: str, text: str) -> re.Match[str] | None:
    """Find a text such as `bytes=18` or `18 bytes`. One of the two groups holds the number."""
    number = r"\d+(?:,\d{3}(?!\d))*(?![\d./e])"
    named = re.search(rf"\b(?:{unit})\s*[=:]\s*({number})()", text)
    return named or re.search(rf"(?<=[\s,(])(?<![=:]\s)()({number})\s*(?:{unit})\b", text)


def _settings(text: str, keys: dict[str, str], example: str) -> dict[str, str]:
    """Return the pairs of a text such as `k=256 n=2048`, under the names that `keys` gives.

    A fraction with no name is the rate.
    """
    text = _BARE_RATE.sub(r"rate=\1", text.strip("(), "))
    settings = {}
    position = 0
    while position < len(text):
        pair = _SETTING.match(text, position)
        if not pair or pair[1] not in keys or keys[pair[1]] in settings:
            raise InputError("", f"cannot read {quote(text[position:])}; write it as {example}")
        settings[keys[pair[1]]] = pair[2]
        position = pair.end()
    return settings


def _require_two(settings: dict[str, str], example: str) -> None:
    if len(settings) != 2:
        raise InputError("", f"needs two values with their names; write it as {example}")


def read_nr(text: str, _by_node: bool) -> NrCode:
    """Return the code of two of k, n and the rate.

    A base graph and Z may stand in for k. Either must be what the standard takes for that code.
    """
    text = re.sub(r"\b(?:bg|base\s*graph)[\s=:]*(?=\d)", "bg=", text)
    settings = _settings(text, _NR_KEYS, _NR_EXAMPLE)
    graph, lifting = (
        parse_count(settings.pop(key), key) if key in settings else None for key in ("bg", "z")
    )
    if graph not in (None, *_MESSAGE_COLUMNS):
        raise InputError("", f"5G NR has the base graphs 1 and 2, and no {graph}")
    if lifting is not None and shift_set(lifting) is None:
        raise InputError("", f"Z = {lifting} is no lifting size of 5G NR")
    if graph and lifting and "k" not in settings and len(settings) < 2:
        k = _MESSAGE_COLUMNS[graph] * lifting
        if not settings:
            question = f"Z = {lifting} gives k = {k} on base graph {graph}, but n is not said"
            whole = NrCode(k=k, n=_SENT_COLUMNS[graph] * lifting)
            if whole.lifting != lifting:
                question += f". Note that the standard takes Z = {whole.lifting} for that k"
            raise TextQuestion(question, choices={}, guess=f"5g k={k} n={whole.n}")
        settings["k"] = str(k)
    _require_two(settings, _NR_EXAMPLE)
    code = _nr_code(settings)
    if graph not in (None, code.base_graph) or lifting not in (None, code.lifting):
        question = (
            f"for k = {code.k} and n = {code.n}, the standard takes base graph {code.base_graph} "
            f"with Z = {code.lifting}. Any other choice needs its table of shifts as a file"
        )
        raise TextQuestion(question, {f"5g k={code.k} n={code.n}": "the standard's choice"})
    return code


def _nr_code(settings: dict[str, str]) -> NrCode:
    sizes: dict[str, int] = {
        key: parse_count(settings[key], key) for key in ("k", "n") if key in settings
    }
    if "rate" in settings:
        rate = parse_number(settings["rate"], "rate")
        if not _LEAST_RATE < rate <= 1:
            raise InputError("rate", f"the rate is {quote(rate)}, and must be from 0 to 1")
        if "k" in sizes:
            sizes["n"] = round(sizes["k"] / rate)
        else:
            sizes["k"] = round(sizes["n"] * rate)
    return NrCode.parse(sizes)


def read_wifi(text: str, _by_node: bool) -> WifiCode:
    text = re.sub(r"^\(?(\d+)[\s,]+(\d/\d)\)?$", r"n=\1 rate=\2", text)
    keys = {"n": "n", "rate": "rate", "r": "rate"}
    example = "wifi n=648 rate=1/2"
    settings = _settings(text, keys, example)
    _require_two(settings, example)
    return WifiCode(n=parse_count(settings["n"], "n"), rate=parse_number(settings["rate"], "rate"))
