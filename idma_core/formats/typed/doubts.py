"""The question that typed text raises, if it may mean several codes or leaves something unsaid."""

from collections.abc import Mapping

from ...errors import InputError
from ..reading import Question


class TextQuestion(Question):
    """`choices` maps each text that could be typed instead to its one meaning.

    Without choices, `guess` is an example of a whole text.
    """

    def __init__(self, question: str, choices: Mapping[str, str], guess: str = "") -> None:
        super().__init__(
            key="code",
            question=question,
            guess=guess or next(iter(choices)),
            choices=choices or None,
        )
        answers = [f"{text} for {meaning}" for text, meaning in choices.items()]
        answer = "; or ".join(answers) or f"{guess}, if that is right"
        # This replaces the message of `Question`, which names a command's flag.
        InputError.__init__(self, field="", message=f"{question}. Type {answer}")

    def ending_with(self, ending: str) -> "TextQuestion":
        """Return the question with the same `ending`, such as a repetition, on every answer."""
        choices = {text + ending: meaning for text, meaning in (self.choices or {}).items()}
        return TextQuestion(self.question, choices, self.guess + ending)
