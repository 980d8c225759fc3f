import pytest

from idma_core import InputError
from pages.workspace import View


@pytest.mark.parametrize("key", ["", "colour"])
def test_a_sweep_needs_a_known_variable(key):
    with pytest.raises(InputError, match="must be one of users"):
        View.parse({"sweep": {"find": "ber", "key": key}})


def test_the_second_variable_may_be_empty_but_not_unknown():
    form = {"find": "ber", "key": "snr_db"}
    assert View.parse({"sweep": form | {"family_key": ""}}).sweep.family_key == ""
    with pytest.raises(InputError, match="must be one of users"):
        View.parse({"sweep": form | {"family_key": "colour"}})
