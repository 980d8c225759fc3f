"""A slider that is kept equal to one number of the scenario."""

from dash import Input, Output, State, clientside_callback


def follow_slider(slider_id: str, op: str, read: str, area: str) -> None:
    """Moving it makes the edit `op`. `read` is JavaScript from the scenario to the number."""
    options = f'{{op: "{op}", area: "{area}", read: {read}}}'
    clientside_callback(
        f"(...values) => window.idma.slide({options}, ...values)",
        Output(slider_id, "value"),
        Input(slider_id, "value"),
        Input("scenario", "data"),
        State(slider_id, "min"),
        State(slider_id, "max"),
    )
