"""The pages' words: errors as sentences, the glossary's marks, and the names of scenarios."""

import pytest

from idma_core import InputError, load_preset
from idma_core.crowds import describe_scenario
from idma_core.presets import PRESETS
from pages.gallery import EXAMPLES
from pages.glossary import GLOSSARY, explained
from pages.messages import explain
from tests.pages.test_edits import after


@pytest.mark.parametrize(
    ("field", "message", "expected"),
    [
        ("snr_db", "is empty; type a number", "The SNR is empty; type a number."),
        ("users[1].power", "must be above 0", "User 2's power must be above 0."),
        ("users[0].code", "no code fits", "For user 1, no code fits."),
        ("", "has no rows", "This file has no rows."),
        ("snr_db", "'x' is not a number", "'x' is not a number."),
    ],
)
def test_an_error_is_a_whole_sentence(field, message, expected):
    assert explain(InputError(field, message), "this file") == expected


def test_only_the_first_use_of_a_term_is_marked_and_the_text_stays():
    text = "<b>The ESE curve and DE; DEC, DE again, DESIGN."
    parts = explained(text)
    assert "".join(getattr(part, "children", part) for part in parts) == text
    meanings = [getattr(part, "data-meaning") for part in parts[1::2]]
    assert meanings == [GLOSSARY[term] for term in ("ESE", "Density evolution", "DEC")]


def test_every_preset_is_in_the_gallery_above_its_limit():
    assert set(EXAMPLES) == set(PRESETS)
    for name, (snr_db, _) in EXAMPLES.items():
        assert load_preset(name).shannon_limit_db() < snr_db


def test_an_edited_preset_is_named_by_what_it_holds():
    edited = after({"op": "set_user_count", "text": "3"}, preset="5g").scenario
    assert (edited.name, describe_scenario(edited)) == ("", "3 users, 5G (256, 2048), repetition 2")
