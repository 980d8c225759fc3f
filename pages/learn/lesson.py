"""What a lesson is made of."""

from collections.abc import Callable
from typing import NamedTuple

from idma_core import Scenario
from idma_core.plotting.theme import Figure


class Slider(NamedTuple):
    """A lesson's control. `names` label its steps; if it `plays`, a button animates it."""

    label: str
    low: float
    high: float
    step: float
    start: float
    names: tuple[str, ...] = ()
    plays: bool = False


class Scene(NamedTuple):
    """What a lesson shows at one position of its slider. `reading` is the line over the plot."""

    figure: Figure
    reading: str
    scenario: Scenario
    pending: bool = False


class Lesson(NamedTuple):
    """A lesson's words and plot. `text` is Markdown with TeX; its scenario opens on `page`."""

    title: str
    text: str
    task: str
    question: str
    answer: str
    slider: Slider
    scene: Callable[[float], Scene]
    page: str
