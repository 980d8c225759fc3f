"""Controls that edit the workspace. Each names one function of `pages.edits`.

The workspace is all the state of a browser tab. `op` is the function's name, and `arguments` are
passed to it. With `upload=True` among them, the browser first asks for a file, and sends that
instead of the flag.
"""

import json
import math
import time
from collections.abc import Mapping
from typing import Any

from dash import ctx, html

from ..glossary import explained


def action(op: str, **arguments: object) -> dict[str, Any]:
    """The attribute that makes assets/state.js send the edit `op` with these arguments."""
    return {"data-edit": json.dumps({"op": op, **arguments})}


def button(text: Any, title: str, op: str, /, **arguments: object) -> html.Button:
    """A button that sends the edit `op`. `title` explains it, and names it if it is an icon."""
    is_icon = len(text) == 1 and not text.isalnum()
    aria: dict[str, Any] = {"aria-label": title} if is_icon else {}
    style = "icon" if is_icon else None
    return html.Button(text, title=title, className=style, **aria, **action(op, **arguments))


def text_field(
    field_id: str, value: str, label: str, op: str, /, empty: str = "", **arguments: object
) -> Any:
    """A field that sends the edit `op` with its `text`, on Enter or on being left.

    `empty` says what no text means. The result is an empty box: assets/fields.js puts the input in
    it, so that no reply can overwrite what is being typed.
    """
    content = {"id": field_id, "value": value, "label": label, "empty": empty, "drawn": time.time()}
    attributes: dict[str, Any] = {"data-field": json.dumps(content), **action(op, **arguments)}
    return html.Div(title=label, className="textbox", **attributes)


def menu(
    text: str, label: str, groups: Mapping[str, Mapping[str, str]], op: str, /, **arguments: object
) -> html.Select:
    """A menu that sends the edit `op` with an option's key as `text`, then shows `text` again."""
    options: list[Any] = [html.Option(text, value="", hidden=True)]
    for title, entries in groups.items():
        listed = [html.Option(name, value=value) for value, name in entries.items()]
        options.append(html.Optgroup(listed, label=title))
    attributes = {"aria-label": label, "data-menu": "true", **action(op, **arguments)}
    return html.Select(options, title=label, **attributes)


def choice(
    label: str, options: Mapping[Any, str], chosen: str, op: str, /, **arguments: object
) -> html.Div:
    """A row of buttons, with `chosen` pressed. Each sends the edit `op` with its key as `value`."""
    buttons = [
        html.Button(
            text,
            **{"aria-pressed": str(value == chosen).lower()},  # type: ignore[arg-type]
            **action(op, value=value, **arguments),
        )
        for value, text in options.items()
    ]
    name: dict[str, Any] = {"aria-label": label}
    return html.Div(buttons, className="choice", role="group", title=label, **name)


def toggle(text: str, title: str, is_on: bool, op: str, /, **arguments: object) -> html.Button:
    """An on/off button that sends the edit `op` with its new state as `value`."""
    state: dict[str, Any] = {"aria-pressed": str(is_on).lower()}
    return html.Button(text, title=title, **state, **action(op, value=not is_on, **arguments))


def select(
    label: str, options: Mapping[Any, str], chosen: str, op: str, /, **arguments: object
) -> html.Select:
    """A list that sends the edit `op` with an option's key as `text`.

    assets/fields.js keeps the `chosen` option on show.
    """
    listed = [html.Option(name, value=key) for key, name in options.items()]
    attributes: dict[str, Any] = {
        "aria-label": label,
        "data-chosen": chosen,
        **action(op, **arguments),
    }
    return html.Select(listed, title=label, **attributes)


def pager(what: str, key: str, shown: range, total: int, size: int) -> html.Div | None:
    """Buttons that step the view's `key` through pages of `size`; `None` if one page is enough."""
    if total <= size:
        return None
    page = shown.start // size
    pages = math.ceil(total / size)
    return html.Div(
        [
            button("‹", f"Earlier {what}", "set_view", key=key, value=(page - 1) % pages),
            f"{what.capitalize()} {shown.start + 1} to {shown.stop} of {total}",
            button("›", f"Later {what}", "set_view", key=key, value=(page + 1) % pages),
        ],
        className="pager",
    )


def heading(title: str, *tools: Any) -> html.Div:
    parts = [html.H2(explained(title)), html.Div(list(tools), className="tools")]
    return html.Div(parts, className="card-head")


def more(name: str, title: Any, *children: Any) -> html.Details:
    """Controls that are one click away. assets/remember.js keeps it open once it was opened."""
    return html.Details([html.Summary(title), html.Div(list(children))], id=f"more-{name}")


def extra(*children: Any) -> html.Div:
    """Controls that stay out of sight until the nearby fold of `more` is opened."""
    return html.Div(list(children), className="extra")


def message_area(name: str) -> html.Div:
    """The place where assets/state.js shows the errors and remarks of edits."""
    return html.Div(id=f"{name}-message", className="message", role="status")


def group(name: str, *children: Any) -> html.Div:
    """Controls whose errors and remarks appear directly below them."""
    content = [*children, message_area(name)]
    return html.Div(content, className=f"group {name}", **messages_go_to(name))


def messages_go_to(name: str) -> dict[str, Any]:
    """The attribute of an element whose controls' errors and remarks appear in that `group`."""
    return {"data-messages": f"{name}-message"}


def clicked_key(kind: str) -> str | None:
    """The `x` of the button `{kind: x}` that set off this callback; `None` if it was just drawn."""
    for trigger in ctx.triggered:
        source = ctx.triggered_prop_ids.get(trigger["prop_id"])
        if trigger["value"] and isinstance(source, dict) and kind in source:
            return str(source[kind])
    return None
