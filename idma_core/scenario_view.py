"""A scenario's users as a notebook shows them."""

from collections.abc import Sequence
from itertools import groupby

from .display import markdown_table
from .user import User

_MOST_ROWS = 12


def users_table(users: Sequence[User], path_rates: Sequence[float]) -> str:
    """Return a Markdown table with a row for each run of equal users that have equal rates."""
    rows, first = [], 1
    rates = [f"{rate:.4f}" for rate in path_rates]
    for (user, rate), run in groupby(zip(users, rates, strict=True)):
        last = first + len(list(run)) - 1
        numbers = f"{first}–{last}" if last > first else str(first)
        code = user.code.short_name if user.code else "none"
        rows.append([numbers, f"{user.power:.4g}", code, str(user.repeat), str(user.layers), rate])
        first = last + 1
    header = ["User", "Power", "Code", "Repetition", "Layers", "Achievable rate"]
    table = markdown_table(header, rows[:_MOST_ROWS])
    if len(rows) > _MOST_ROWS:
        table += f"\n\nThere are {len(rows) - _MOST_ROWS} more rows."
    return table
