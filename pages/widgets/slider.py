"""A slider that is kept equal to one number of the scenario."""

from dash import Input, Output, State, clientside_callback


def follow_slider(slider_id: str, op: str, read: str, area: str) -> None:
    """Tie a slider to the scenario: moving it sends the edit `op`.

    `op` names a function of `pages.edits`. `read` is a JavaScript function from the scenario to the
    slider's value. `area` is the id of the element that shows errors.
    """
    options = f'{{op: "{op}", area: "{area}", read: {read}}}'
    clientside_callback(
        f"(...values) => window.idma.slide({options}, ...values)",
        Output(slider_id, "value"),
        Input(slider_id, "value"),
        Input("scenario", "data"),
        State(slider_id, "min"),
        State(slider_id, "max"),
    )
