"""A convolutional code as people type it: `conv(171,133)`, or `poly2trellis(7,[171 133])`.

Generators are octal. Numbers that may also be a constraint length, (n, k, K) or binary taps are
asked about, unless the base is given: `0o171`, `0b1111001`, `171_8`, or a closing `octal`.

A `TextQuestion` is an error that offers texts to type instead, each with its meaning.
`_by_node` is unused here: all kinds of code share one signature, and it bears only on degrees.
"""

import re
from collections.abc import Sequence
from contextlib import suppress

from ...codes.kinds.convolutional import Convolutional
from ...errors import InputError, quote
from .doubts import TextQuestion

# The usual generators of the largest free distance, by (outputs, constraint length).
_USUAL_GENERATORS = {
    (2, 3): "7,5",
    (2, 4): "15,17",
    (2, 5): "23,35",
    (2, 6): "53,75",
    (2, 7): "171,133",
    (2, 8): "247,371",
    (2, 9): "561,753",
    (3, 3): "5,7,7",
    (3, 4): "13,15,17",
    (3, 5): "25,33,37",
    (3, 6): "47,53,75",
    (3, 7): "133,171,165",
    (3, 8): "225,331,367",
    (3, 9): "557,663,711",
}
_BRACKETED = re.compile(
    r"(?:\((?P<round>[^()]*)\)|\[(?P<square>[^\[\]]*)\])(?P<rest>.*)", re.DOTALL
)
_OCTAL_MARK = re.compile(r"^(?:_?8|₈|\s*octal)")
_WITH_LENGTH = re.compile(r"(?:k\s*=\s*(\d{1,2})[\s,;]+\[?|(\d{1,2})[\s,;]*\[)([^\[\]]*)\]?")
_WHAT_IS_BUILT_IN = "built in are feedforward codes of rate 1/n that end in state 0"


def read_convolutional(text: str, _by_node: bool) -> Convolutional:
    """Return the code of the text that follows a name such as `conv`."""
    inner, is_octal = _inside_brackets(text)
    if "/" in inner or re.search(r"\][\s,;]*[\d\[]", inner):
        raise InputError(
            "",
            f"{quote(inner)} has feedback or several inputs, which is not supported; "
            + _WHAT_IS_BUILT_IN,
        )
    if with_length := _WITH_LENGTH.fullmatch(inner):
        code = _code(_words(with_length[3]))
        stated = int(with_length[1] or with_length[2])
        if stated != (bits := max(int(word, 8) for word in code.convolutional).bit_length()):
            raise InputError("", f"the constraint length is {stated}, but the taps span {bits}")
        return code
    words = _words(inner.strip("[]"))
    if not is_octal and (question := _doubt(words)):
        raise question
    return _code(words)


def write_convolutional(code: Convolutional, _by_node: bool = False) -> str:
    """Return text that reads back with no question."""
    words = list(code.convolutional)
    if _doubt(words):
        words = [f"0o{word}" for word in words]
    return f"conv({','.join(words)})"


def as_generators(words: Sequence[str]) -> Convolutional | None:
    """Return the code of these octal generators, or `None` if they make none."""
    with suppress(InputError):
        return _code(words)
    return None


def _inside_brackets(text: str) -> tuple[str, bool]:
    """Return what the brackets hold, and whether it is marked as octal. Nothing else may follow."""
    bracketed = _BRACKETED.fullmatch(text)
    if not bracketed:
        return text, False
    rest, marks = _OCTAL_MARK.subn("", bracketed["rest"])
    if rest := rest.strip(" ,;"):
        raise InputError("", f"{quote(rest)} is not supported; {_WHAT_IS_BUILT_IN}, unpunctured")
    return (bracketed["round"] or bracketed["square"] or "").strip(), bool(marks)


def _words(text: str) -> list[str]:
    return re.split(r"[\s,;]+", text.strip())


def _code(words: Sequence[str]) -> Convolutional:
    return Convolutional(convolutional=tuple(map(_in_octal, words)))


def _in_octal(word: str) -> str:
    if re.fullmatch("0b[01]+", word):
        return f"{int(word, 2):o}"
    return word.removeprefix("0o").removesuffix("_8").removesuffix("₈")


def _doubt(words: list[str]) -> TextQuestion | None:
    """Return the question, if these bare numbers may be anything but octal generators."""
    if len(words) < 2 or not all(re.fullmatch("[0-9]{1,12}", word) for word in words):
        return None
    others, doubt = _other_meanings(words)
    if not doubt:
        return None
    choices = {
        f"conv({','.join(f'0o{word}' for word in generators)})"
        if generators == words or _other_meanings(generators)[1]
        else f"conv({','.join(generators)})": meaning
        for generators, meaning in [*others, (words, "these octal generators")]
        if as_generators(generators)
    }
    if not choices:
        return None
    return TextQuestion(f"in ({','.join(words)}), {doubt}", choices)


def _other_meanings(words: list[str]) -> tuple[list[tuple[list[str], str]], str]:
    """Return the generators of each other reading with its meaning, and the doubt in words."""
    first, *rest = words
    if len(words) == 3 and rest[0] == "1" and len(first) == len(rest[1]) == 1 and first > "1":
        outputs, last = int(first), int(rest[1])
        lengths = {last: f"constraint length {last}", last + 1: f"memory {last}"}
        meanings = [
            (usual.split(","), f"the usual code of rate 1/{outputs} and {name}")
            for length, name in lengths.items()
            if (usual := _USUAL_GENERATORS.get((outputs, length)))
        ]
        return meanings, "the numbers may be (n, k, K), which names no generators"
    if not "".join(words).strip("01") and max(map(len, words)) > 1:
        generators = [f"{int(word, 2):o}" for word in words]
        return [(generators, "binary taps")], "the taps may be binary or octal"
    are_octal = len(rest) > 1 and not "".join(rest).strip("01234567")
    if are_octal and int(first) == max(int(word, 8) for word in rest).bit_length():
        return [(rest, f"constraint length {first}")], f"{first} may be the constraint length"
    return [], ""
