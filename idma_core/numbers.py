"""Numbers as people type them: `1/7`, `0,5`, `-3 dB`, `1e5`, a Unicode minus, `0:0.25:2`."""

import math
import re

from .errors import InputError, quote

MAX_VALUES = 1000
CHANNEL_USES = r"(?:channel )?uses?|res?|resource elements?|symbols?"  # as a pattern

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([, _']\d{3})+", re.ASCII)  # in thousands, such as 100,000
_DASHES = str.maketrans("−–‒\u00a0\u202f", "---  ")  # and two no-break spaces
# A range's values are rounded, and its stop is reached in spite of rounding errors.
_RANGE_DECIMALS = 12
_STEP_SLACK = 1e-9


def parse_number(text: str, field: str = "") -> float:
    """Return the one finite number in a text. Errors name `field`.

    A trailing `dB` is dropped: the caller knows the unit.
    """
    parts = [part.strip() for part in _tidy(text).split("/")]
    if len(parts) > 2 or not all(_DECIMAL.fullmatch(part) for part in parts):
        what = f"{quote(text)} is not a number" if text.strip() else "is empty"
        raise InputError(field, f"{what}; type a number such as 0.5, 1/7 or 1e-3")
    if any(_GROUPED.fullmatch(part.lstrip("+-")) for part in parts):
        raise InputError(field, f"{quote(text)} is ambiguous; use a decimal point, or no comma")
    value = float(parts[0].replace(",", "."))
    if len(parts) == 2:
        denominator = float(parts[1].replace(",", "."))
        if denominator == 0:
            raise InputError(field, f"{quote(text)} divides by zero")
        value /= denominator
    if not math.isfinite(value):
        raise InputError(field, f"{quote(text)} is too large")
    return value


def parse_count(text: str, field: str = "") -> int:
    """Return the one whole number in a text: `100000`, `100,000` or `1e5`."""
    tidy = _tidy(text)
    if not re.search(r"\d", tidy):
        what = f"{quote(text)} is not a number" if tidy else "is empty"
        raise InputError(field, f"{what}; type a whole number")
    if _GROUPED.fullmatch(tidy):
        value = parse_number(re.sub(r"\D", "", tidy), field)
    else:
        value = parse_number(text, field)
    may_mean_thousands = re.fullmatch(r"\d{1,3}\.000", tidy)
    if not value.is_integer() or may_mean_thousands:
        raise InputError(field, f"{quote(text)} is not a whole number; type digits only")
    return int(value)


def parse_length(text: str, bits_per_symbol: int, field: str = "length") -> int:
    """Return the bits of a frame, typed as `1728`, `1728 bits`, `864 uses` or `864 RE`."""
    tidy = _tidy(text)
    if uses := re.fullmatch(rf"(.*\d)\s*(?:{CHANNEL_USES})", tidy):
        return parse_count(uses[1], field) * bits_per_symbol
    return parse_count(re.sub(r"(?<=\d)\s*bits?$", "", text.strip()), field)


def parse_numbers(text: str, field: str = "") -> tuple[float, ...]:
    """Return the values in a list of numbers and `start:step:stop` ranges.

    Semicolons, spaces and commas separate the items. Where the text has no decimal point, a
    comma inside an item that semicolons or spaces set apart is a decimal comma: `0,5; 1,5`. A lone
    `0,5` is two numbers, `-2,0,2` is three, and the ambiguous `0,1,0,3` is refused.
    """
    tidy = re.sub(r"\s*([:/])\s*", r"\1", _tidy(text).strip("[]() "))
    items = [item for item in re.split(r"[;\s]+|,(?![-+\d.])", tidy) if item]
    if not _has_decimal_commas(items):
        items = [part for item in items for part in item.split(",") if part]
        if _may_hide_decimal_commas(tidy, items):
            raise InputError(
                field,
                f"{quote(text)} is ambiguous: a comma may be a decimal comma or a separator; "
                "use decimal points, or put a space after each separating comma",
            )
    if not items:
        raise InputError(field, "is empty; type numbers such as 0.5, 1 or a range 0:0.25:2")
    values: list[float] = []
    for item in items:
        if ":" in item:
            values += _expand_range(item, field)
        else:
            values.append(parse_number(item, field))
        if len(values) > MAX_VALUES:
            raise InputError(field, f"has more than {MAX_VALUES} values; use fewer")
    return tuple(values)


def parse_counts(text: str, field: str = "") -> tuple[float, ...]:
    """Return the values in a list without decimal commas, where `1:32` steps by 1."""
    spaced = re.sub(r"\s*:\s*", ":", text.replace(",", " "))
    return parse_numbers(re.sub(r"(?<![\d:.])(\d+):(\d+)(?![\d:.])", r"\1:1:\2", spaced), field)


def _tidy(text: str) -> str:
    """Return the text in lower case, with ASCII's dashes and spaces, and without `dB`."""
    return re.sub(r"(?<=[\d.])\s*db\b", "", text.translate(_DASHES).lower()).strip()


def _has_decimal_commas(items: list[str]) -> bool:
    numbers = [number for item in items for number in item.split(":")]
    if any(re.search(r"\.|,[-+]|,.*,", number) for number in numbers):
        return False
    if len(items) == 1:  # in `0:2:10,15`, whole steps leave no reason for a stop of 10.15
        return any("," in number for number in numbers[:-1])
    return True


def _may_hide_decimal_commas(text: str, items: list[str]) -> bool:
    """Whether a text whose commas were read as separating these `items` may mean fractions."""
    if "." in text:
        return False
    if re.search(r",0\d|-0,\d", text):
        return True
    if not re.search(r",0,\d", text):
        return False
    # A 0 belongs in a list of whole numbers that rises or falls through it.
    if not all(re.fullmatch(r"[-+]?\d{1,9}", item) for item in items):
        return True
    values = [int(item) for item in items]
    rising = sorted(set(values))
    return values not in (rising, rising[::-1])


def _expand_range(item: str, field: str) -> list[float]:
    parts = [parse_number(part, field) for part in item.split(":")]
    if len(parts) != 3:
        raise InputError(field, f"{quote(item)} is not a range; write start:step:stop")
    start, step, stop = parts
    steps = (stop - start) / step if step else math.inf
    if steps < 0:
        raise InputError(field, f"{quote(item)} steps away from its stop; write start:step:stop")
    if not 0 <= steps < MAX_VALUES:
        raise InputError(
            field,
            f"{quote(item)} does not get from start to stop in under {MAX_VALUES} steps; "
            "write start:step:stop",
        )
    return [round(start + i * step, _RANGE_DECIMALS) for i in range(int(steps + _STEP_SLACK) + 1)]
