"""Turns an `InputError` into a whole sentence.

The core words a message to follow the name of its field: `snr_db` and `is empty` become
"The SNR is empty."
"""

import re

from idma_core import InputError

_VERB = re.compile(
    r"(?:is|must|has|needs|cannot|holds|names|inflates|nests|lists|leaves|gives|takes|sends|sums|belongs)\b"
)
_PLURAL_VERB = re.compile(r"(?:are|have)\b")
_FIELDS = {
    "snr_db": "SNR",
    "repeat": "repetition",
    "users": "number of users",
    "layers": "number of layers",
    "length": "frame length",
    "max_degree": "largest degree",
    "margin_db": "margin",
    "spread_db": "largest spread",
    "levels": "number of levels",
    "k_factor_db": "Rician factor",
    "receive_antennas": "number of receive antennas",
    "most_users": "number of users",
    "equal_users": "list",
    "vary": "sweep",
    "lifting": "block size",
    "bits": "length",
    "variable": "list of variable degrees",
    "check": "list of check degrees",
}


def sentence(message: str, subject: str = "this") -> str | None:
    """The message with a capital and a full stop, or `None` if it is empty.

    A message that starts with a verb gets the `subject` in front.
    """
    if not message:
        return None
    text = f"{subject} {message}" if _VERB.match(message) else message
    return f"{text[0].upper()}{text[1:].removesuffix('.')}."


def explain(error: InputError, subject: str = "this") -> str:
    """The error as a sentence about its field, or about the `subject` if it names no field."""
    user = _user_name(error.field)
    field = _field_name(error.field)
    if _PLURAL_VERB.match(error.message):
        return str(sentence(f"{field or 'these'} {error.message}"))
    if user and not _VERB.match(error.message):
        return str(sentence(f"for {user}, {error.message}"))
    return str(sentence(error.message, field or subject))


def _user_name(field: str) -> str:
    """`user 2` for the field `users[1].power`; empty for a field that belongs to no user."""
    match = re.match(r"users\[(\d+)\]", field)
    return f"user {int(match[1]) + 1}" if match else ""


def _field_name(field: str) -> str:
    """A field in words: `user 2's power` for `users[1].power`, and `the SNR` for `snr_db`."""
    user = _user_name(field)
    key = re.sub(r"\[[^\]]*\]", "", field).rpartition(".")[2]
    if not key or (user and key == "users"):
        return user
    noun = _FIELDS.get(key, key.replace("_", " "))
    return f"{user}'s {noun}" if user else f"the {noun}"
