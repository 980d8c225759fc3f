"""What a lesson is made of."""

from collections.abc import Callable
from typing import NamedTuple

from idma_core import Scenario
from idma_core.plotting.theme import Figure


class Slider(NamedTuple):
    """One that `plays` runs through its steps as an animation."""

    label: str
    low: float
    high: float
    step: float
    start: float
    names: tuple[str, ...] = ()
    plays: bool = False


class Scene(NamedTuple):
    """What a lesson shows at one position of its slider."""

    figure: Figure
    reading: str
    scenario: Scenario
    pending: bool = False


class Lesson(NamedTuple):
    """`text` is Markdown with TeX. `page` is where the lesson's scenario opens."""

    title: str
    text: str
    task: str
    question: str
    answer: str
    slider: Slider
    scene: Callable[[float], Scene]
    page: str
