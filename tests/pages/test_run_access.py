from idma_core import load_preset
from pages.simulate.run_access import is_automatic_name


def test_a_name_that_extends_the_automatic_one_is_the_users_own():
    scenario = load_preset("5g")
    assert is_automatic_name(f"{scenario.name} (2), again", scenario)
    assert not is_automatic_name(f"{scenario.name}, new decoder", scenario)
