"""An error as a whole sentence. The core words one to follow the name of its field."""

import re

from idma_core import InputError

_VERB = re.compile(
    r"(?:is|must|has|needs|cannot|holds|names|inflates|nests|lists|leaves|gives|sends|sums|belongs)\b"
)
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
    "lifting": "block size",
    "bits": "length",
    "variable": "list of variable degrees",
    "check": "list of check degrees",
}


def sentence(message: str, subject: str = "this") -> str | None:
    """A message, standing on its own. One that starts with a verb gets the `subject`."""
    text = f"{subject} {message}" if _VERB.match(message) else message
    return f"{text[0].upper()}{text[1:].removesuffix('.')}." if text else None


def explain(error: InputError, subject: str = "this") -> str:
    """The `subject` serves if the error names no field."""
    user = re.match(r"users\[(\d+)\]", error.field)
    last = re.sub(r"\[[^\]]*\]", "", error.field).rpartition(".")[2]
    whose = f"user {int(user[1]) + 1}" if user else ""
    noun = "" if user and last == "users" else _FIELDS.get(last, last.replace("_", " "))
    named = f"{whose}'s {noun}" if whose and noun else whose or (noun and f"the {noun}")
    if re.match(r"(?:are|have)\b", error.message):
        return str(sentence(f"{named or 'these'} {error.message}"))
    if whose and not _VERB.match(error.message):
        return str(sentence(f"for {whose}, {error.message}"))
    return str(sentence(error.message, named or subject))
