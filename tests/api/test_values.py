import numpy as np
import pytest

import idma_core
from idma_core import (
    Ensemble,
    Fading,
    InputError,
    NrCode,
    Protograph,
    Scenario,
    User,
    WifiCode,
    design,
    load,
    load_preset,
    plot,
)
from idma_core.display import as_source
from idma_core.presets import PRESETS
from pages.workspace import decode_link


def test_numpy_numbers_are_numbers():
    assert NrCode(k=np.int64(256), n=np.float32(2048)) == NrCode(k=256, n=2048)
    assert WifiCode(n=np.int32(648), rate=np.float64(0.5)) == WifiCode(n=648, rate=0.5)
    assert Ensemble(variable={np.int64(3): np.float32(1)}, check={6: np.int8(1)}).rate == 0.5
    assert Protograph(protograph=np.array([[3, 3]])).rate == 0.5
    users = [User(power=power, repeat=power) for power in np.arange(1, 3)]
    fading = Fading(model="rayleigh", coherence=np.int64(8), receive_antennas=np.int64(2))
    scenario = Scenario(snr_db=np.float32(2), users=users, length=np.int64(400), fading=fading)
    assert Scenario.parse(scenario.to_json()) == scenario and scenario.repeats == (1, 2)
    with pytest.raises(InputError, match="k: must be a whole number"):
        NrCode(k=np.True_, n=100)


def test_dir_lists_the_whole_interface():
    assert {"simulate", "design", "plot", "load_results"} <= set(dir(idma_core))
    assert all(hasattr(idma_core, name) for name in dir(idma_core))


def test_a_code_can_be_typed():
    assert User(power=1, code="5g k=256 n=2048").code == NrCode(k=256, n=2048)
    assert User(power=1).replace(code="(3,6) + rep 2").repeat == 2
    for text, repeat, cause in [
        ("(3,6) + rep 2", 3, "repetition once"),
        ("5g 30 bytes 1024 RE", 1, "length in bits"),
        ("rubbish", 1, "rubbish"),
    ]:
        with pytest.raises(InputError, match=f"code: .*{cause}"):
            User(power=1, code=text, repeat=repeat)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_short_as_a_repr_and_whole_as_source_and_as_a_link(name):
    scenario = load_preset(name)
    assert len(repr(scenario)) < 700 and str(scenario) == repr(scenario)
    assert eval(as_source(scenario, prefix="idma."), {"idma": idma_core}) == scenario
    address, fragment = scenario.link().split("#")
    assert address == "http://127.0.0.1:8050/" and decode_link(fragment).scenario == scenario
    assert "| User |" in scenario._repr_markdown_()


def test_a_crowd_is_written_once_and_a_name_stays_text():
    scenario = Scenario(snr_db=1, name="<b>*a*|$", users=[User(power=1)] * 200)
    assert repr(scenario).endswith("snr_db=1.0, users=[User(power=1.0)] * 200)")
    view = scenario._repr_markdown_()
    assert "<b>" not in view and "$" not in view and "| 1–200 |" in view
    unequal = scenario.replace(users=[User(power=power) for power in range(1, 201)])
    assert len(repr(unequal)) < 200 and "200 in all" in repr(unequal)


def test_an_error_names_the_argument_that_was_given():
    scenario = Scenario(snr_db=0, users=[User(power=1, code="(3,6)")])
    with pytest.raises(InputError, match="ber: Algorithm 1"):
        design(scenario, ber=1e-4)
    with pytest.raises(InputError, match="whole number"):
        load(scenario, [2.5])
    with pytest.raises(InputError, match="list of numbers of users"):
        load(scenario, 8)


def test_densities_are_drawn_for_the_crowds_whose_densities_are_kept():
    crowds = [User(power=power, code="(3,6)", repeat=200) for power in (1, 2) for _ in range(30)]
    figure = plot(Scenario(snr_db=0, users=crowds), figure="densities")
    assert figure.axes[0].lines
