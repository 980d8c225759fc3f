"""The sidebar's table: a row for each user or group of equal users, and one that sets them all.

A `row` is a `range` of users. At least `SMALLEST_CROWD` equal users side by side make a crowd,
which can share one. A name such as `add_user` is the edit that a control sends: a function of
`pages.edits`.
"""

import math
from typing import Any

from dash import html

from idma_core.crowds import SMALLEST_CROWD, crowds, row_name

from ..glossary import explained
from ..workspace import USERS_SHOWN, Workspace
from .controls import button, extra, heading, pager, text_field
from .symbols import user_mark

# Each column's name, by the key in its edit `set_KEY`.
_COLUMNS = {"power": "Power", "repeat": "Repetition", "layers": "Layers"}


def user_fields(workspace: Workspace) -> list[Any]:
    count = len(workspace.scenario.users)
    unit = workspace.view.power_unit
    header = ["User", "Power, dB" if unit == "db" else "Power", "Repetition", "Layers"]
    rows = [_row(workspace, row) for row in workspace.shown_rows]
    if count >= SMALLEST_CROWD and len(workspace.rows) > 1:
        cells = _fields("all", "all users", first=0, count=None, texts=dict.fromkeys(_COLUMNS, ""))
        rows.insert(0, html.Tr([html.Th("All", scope="row"), *cells, html.Td()]))
    layered = any(user.layers > 1 for user in workspace.scenario.users)
    return [
        heading(
            "Users",
            text_field("user-count", str(count), "Number of users", "set_user_count"),
            extra(button("+", "Add a user like the last one", "add_user")),
        ),
        html.Table(
            [
                html.Thead(html.Tr([*map(html.Th, map(explained, header)), html.Td()])),
                html.Tbody(rows),
            ],
            className="entry layered" if layered else "entry",
        ),
        pager("rows", "user_page", workspace.row_page, len(workspace.rows), USERS_SHOWN),
        _listing(workspace),
    ]


def _listing(workspace: Workspace) -> html.Button | None:
    """The button that groups equal users or lists each; `None` if no users can be grouped."""
    if len(crowds(workspace.scenario)) == len(workspace.scenario.users):
        return None
    if workspace.view.listing == "each":
        title = "Show equal users as one row and one curve"
        return button("Group equal users", title, "set_view", key="listing", value="crowds")
    title = "Give every user a row, so that one can be changed alone"
    return button("List each user", title, "set_view", key="listing", value="each")


def _row(workspace: Workspace, row: range) -> html.Tr:
    user = workspace.scenario.users[row.start]
    in_db = workspace.view.power_unit == "db"
    power = round(10 * math.log10(user.power), 9) if in_db else user.power
    texts = {"power": f"{power:.6g}", "repeat": str(user.repeat), "layers": str(user.layers)}
    remove = button("×", f"Remove user {row.stop}", "remove_user", user=row[-1])
    is_everyone = len(workspace.rows) == 1 and len(row) > 1
    cells = _fields(
        str(row.start), row_name(row), row.start, None if is_everyone else len(row), texts
    )
    return html.Tr([html.Th(user_mark(row), scope="row"), *cells, html.Td(remove)])


def _fields(
    suffix: str, whose: str, first: int, count: int | None, texts: dict[str, str]
) -> list[html.Td]:
    """A row's cells, which change `count` users from the `first` on, or with no count all."""
    return [
        html.Td(
            text_field(
                f"{key}-{suffix}",
                texts[key],
                f"{name} of {whose}",
                f"set_{key}",
                user=first,
                count=count,
            )
        )
        for key, name in _COLUMNS.items()
    ]
