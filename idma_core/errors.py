"""The exceptions that users see: input that they can correct, and a faulty install."""

import re

_LONGEST_QUOTE = 60  # characters


class InputError(ValueError):
    """A value is unusable.

    `field` locates it as in the scenario file, such as `users[1].power`. `message` quotes the
    value and says what to do instead.
    """

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = message

    def __str__(self) -> str:
        if not self.field:
            return self.message
        if user := re.match(r"users\[(\d+)\]", self.field):  # people count users from 1
            return f"{self.field} (user {int(user[1]) + 1}): {self.message}"
        return f"{self.field}: {self.message}"


class KernelError(RuntimeError):
    """Compiled code gave a wrong answer to a known case, so the work was stopped."""


def quote(value: object) -> str:
    """A value as an error message shows it: short, and with no control characters."""
    text = f"{value:.10g}" if isinstance(value, float) else repr(value)
    if len(text) > _LONGEST_QUOTE:
        return text[: _LONGEST_QUOTE - 3] + "..."
    return text
