"""The markup of Learn that the dashboard and the static course share.

The static course is the same lessons as plain files, which need no server. A `name` is a lesson's
key in `LESSONS`, or that of another page of the menu. An `Ask` fetches slow results, such as
simulations.
"""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from ..glossary import GLOSSARY
from ..widgets.shared_results import Pending
from .diagram import block_diagram
from .exercises import EXERCISES
from .exercises.exercise import Exercise
from .lessons import LESSONS, TITLES
from .results import Ask

# The solutions that are known, by the lesson's name and the exercise's index.
Solutions = Mapping[tuple[str, int], html.P]


def menu(titles: Mapping[str, str], chosen: str, address: str) -> html.Nav:
    """The links to the pages with these `titles`. Each name is appended to the `address`."""
    links = []
    for name, title in titles.items():
        classes = ["slide"] if name in LESSONS else []  # which the projector view steps through
        if name == chosen:
            classes.append("current")
        links.append(dcc.Link(title, href=address + name, className=" ".join(classes)))
    aria: dict[str, Any] = {"aria-label": "Lessons"}
    return html.Nav(links, **aria)


def next_link(titles: Mapping[str, str], name: str, address: str) -> dcc.Link:
    """The link to the page that follows the one called `name` in the menu."""
    names = list(titles)
    following = names[names.index(name) + 1]
    title = LESSONS[following].title if following in LESSONS else titles[following]
    return dcc.Link(f"Next: {title} →", href=address + following)


def words_card(name: str, links: list[Any], solutions: Solutions) -> html.Section:
    """A lesson's text, task and question, with its answer and exercises in a fold."""
    lesson = LESSONS[name]
    fold = [
        html.Summary("Show the answer, and two exercises", id="show-solutions"),
        html.P(lesson.answer),
        *_exercises(name, solutions),
    ]
    parts = [
        html.H2(lesson.title),
        dcc.Markdown(lesson.text, mathjax=True, id=f"lesson-text-{name}"),
        html.P([html.B("Try it. "), lesson.task], className="task"),
        html.Div(
            [html.P([html.B("Question. "), lesson.question]), html.Details(fold)],
            className="question",
        ),
        html.Div(links, className="onward"),
    ]
    return html.Section(parts, className="card words")


def stage_card(name: str, plot: Any, slider: Any, tools: Any, starts: bool) -> html.Section:
    """A lesson's plot over its slider. With `starts`, the lesson on IDMA plays by itself."""
    control = LESSONS[name].slider
    # For assets/lesson.js, which moves the slider.
    steps: dict[str, Any] = {"data-low": control.low, "data-high": control.high}
    steps["data-step"] = control.step
    autoplay: dict[str, Any] = {"data-starts": str(starts and name == "idma")}
    play = html.Button("Play", id="lesson-play", **autoplay) if control.plays else None
    setting = html.Div([play, html.Span(id="lesson-setting")], className="buttons")
    parts = [
        html.H2(TITLES[name], className="slide-title"),
        block_diagram() if name == "idma" else None,
        html.Div([html.Div(id="lesson-reading", role="status"), tools], className="card-head"),
        plot,
        html.Div(id="lesson-system"),
        html.Div([setting, slider], className="setting", **steps),
    ]
    return html.Section(parts, className="card stage")


def _exercises(name: str, solutions: Solutions) -> list[html.Form]:
    """A form for each of a lesson's exercises, which assets/exercises.js checks."""
    forms = []
    for index, exercise in enumerate(EXERCISES[name]):
        label = f"Exercise {_numeral(name, index)}"
        aria: dict[str, Any] = {"aria-label": f"Your answer to {label.lower()}"}
        entry = [
            dmc.TextInput(className="textbox", autoComplete="off", **aria),
            html.Span(exercise.precision()),
            html.Button("Check"),
        ]
        parts = [
            html.P([html.B(f"{label}. "), exercise.question]),
            html.Div(entry, className="buttons"),
            html.Div(className="message", role="status"),
            _solution_slot(name, index, solutions),
            html.Details([html.Summary("Hint"), html.P(exercise.hint)]),
        ]
        forms.append(html.Form(parts, className="exercise"))
    return forms


def _numeral(name: str, index: int) -> str:
    """An exercise's number, such as `7b`."""
    return f"{list(LESSONS).index(name) + 1}{chr(ord('a') + index)}"


def _solution_slot(name: str, index: int, solutions: Solutions) -> html.Div:
    slot_id = {"solution": name, "index": index}
    return html.Div(solutions.get((name, index)), id=slot_id, className="solution")


def solution(exercise: Exercise, ask: Ask) -> html.P:
    """An exercise's solution, with the numbers to check an answer by. May raise `Pending`."""
    value, working = exercise.solve(ask)
    numbers: dict[str, Any] = {"data-value": float(value), "data-tolerance": exercise.tolerance}
    return html.P([html.B("Solution. "), working], **numbers)


def solution_so_far(exercise: Exercise, ask: Ask) -> tuple[html.P, bool]:
    """The solution, or else the reason why there is none; and whether one is still to come."""
    try:
        return solution(exercise, ask), False
    except Pending as pending:
        return html.P(f"The solution is not ready. {pending}"), True


def worksheet(solutions: Solutions, *tools: Any) -> html.Section:
    """All exercises on one page, to print with or without their solutions."""
    unpressed: dict[str, Any] = {"aria-pressed": "false"}
    buttons = [
        html.Button("Print", id="print-exercises", className="primary"),
        html.Button("With solutions", id="show-solutions", **unpressed),
        *tools,
    ]
    sections = []
    for name, title in TITLES.items():
        parts: list[Any] = [html.H3(title)]
        for index, exercise in enumerate(EXERCISES[name]):
            lines = [
                html.P([html.B(f"{_numeral(name, index)}. "), exercise.question]),
                html.P(f"Hint: {exercise.hint}", className="aside"),
                html.P(["Answer:", html.Span(className="blank"), exercise.precision()]),
                _solution_slot(name, index, solutions),
            ]
            parts.append(html.Div(lines, className="exercise"))
        sections.append(html.Section(parts))
    head = [
        html.H2("Exercises on IDMA"),
        html.P("Each needs the slider and the plot of its lesson, and a calculator at most."),
        html.Div(buttons, className="buttons"),
    ]
    return html.Section([*head, *sections], className="card worksheet")


def glossary() -> html.Section:
    """Every term with its meaning."""
    entries = [html.Div([html.Dt(term), html.Dd(meaning)]) for term, meaning in GLOSSARY.items()]
    return html.Section([html.H2("Glossary"), html.Dl(entries)], className="card glossary")
