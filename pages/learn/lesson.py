"""What a lesson is made of."""

from collections.abc import Callable
from typing import NamedTuple

from idma_core import Scenario
from idma_core.plotting.theme import Figure

from .results import Ask


class Slider(NamedTuple):
    """A lesson's control. `names` label its steps; if it `plays`, a button animates it."""

    label: str
    low: float
    high: float
    step: float
    start: float
    names: tuple[str, ...] = ()
    plays: bool = False

    @classmethod
    def of_names(cls, label: str, names: tuple[str, ...], start: int) -> "Slider":
        """A slider whose positions are the indices of `names`."""
        return cls(label, low=0, high=len(names) - 1, step=1, start=start, names=names)

    def positions(self) -> list[float]:
        """Every value that the slider can take."""
        steps = round((self.high - self.low) / self.step)
        return [round(self.low + i * self.step, 2) for i in range(steps + 1)]

    def nearest(self, value: float) -> float:
        """The position that is closest to a value."""
        return min(self.positions(), key=lambda position: abs(position - value))

    def marks(self) -> dict[float, str]:
        """The labels under the slider, by position: its names, or else its ends."""
        if self.names:
            return dict(enumerate(self.names))
        return {end: number(end) for end in (self.low, self.high)}

    def setting(self, position: float) -> str:
        """The line over the slider."""
        value = self.names[round(position)] if self.names else number(position)
        return f"{self.label}: {value}"


class Scene(NamedTuple):
    """What a lesson shows at one position of its slider.

    `reading` is the line over the plot, and `system` states the users, codes, channel and SNR.
    `pending` says that a result is still being computed.
    """

    figure: Figure
    reading: str
    system: str
    scenario: Scenario
    pending: bool = False


class Lesson(NamedTuple):
    """A lesson's words and plot. `text` is Markdown with TeX.

    `scene` takes the slider's position, and an `Ask` that fetches slow results such as simulations.
    `page` is the path of the dashboard's page on which a link opens the scene's scenario.
    """

    title: str
    text: str
    task: str
    question: str
    answer: str
    slider: Slider
    scene: Callable[[float, Ask], Scene]
    page: str


def number(value: float, form: str = "g") -> str:
    """A number in a format of Python's, with a true minus sign."""
    return f"{value:{form}}".replace("-", "−")
