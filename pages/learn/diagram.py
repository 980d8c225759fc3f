"""The block diagram of an IDMA system."""

from typing import Any

from dash import html

_DESCRIPTION = (
    "Each user's encoder feeds its own interleaver, and the channel adds all users and noise. At "
    "the receiver, the ESE and each user's decoder exchange guesses through that interleaver."
)


def block_diagram() -> html.Div:
    """The diagram as a CSS grid: user 1 in row 1, dots in row 2, and user K in row 3."""

    def cell(text: Any, kind: str, row: str, column: int) -> html.Div:
        return html.Div(text, className=kind, style={"gridRow": row, "gridColumn": column})

    cells = [
        cell(["Channel", html.Small("adds all users, and noise")], "block shared", "1 / 4", 5),
        cell("→", "arrow", "1 / 4", 6),
        cell(["ESE", html.Small("subtracts the others")], "block shared", "1 / 4", 7),
    ]
    for row, user in (("1", "1"), ("3", "K")):
        interleaver = [html.Span(["π", html.Sub(user)]), html.Small("interleaver")]
        blocks = {1: [f"Encoder {user}"], 3: interleaver, 9: interleaver, 11: [f"Decoder {user}"]}
        cells += [cell(text, f"block user-{row}", row, column) for column, text in blocks.items()]
        arrows = {2: "→", 4: "→", 8: "⇄", 10: "⇄"}
        cells += [cell(arrow, "arrow", row, column) for column, arrow in arrows.items()]
    cells += [cell("⋮", "arrow", "2", column) for column in (1, 3, 9, 11)]
    aria: dict[str, Any] = {"aria-label": _DESCRIPTION}
    return html.Div(cells, className="diagram", role="img", **aria)
