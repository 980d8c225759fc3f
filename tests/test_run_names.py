from idma_core import Scenario, User, load_preset
from idma_core.run_names import distinct_names

BASE = Scenario(snr_db=0, name="Mine", users=[User(power=1, code="(3,6)", repeat=2)] * 4)


def test_names_say_only_what_differs():
    sic = BASE.replace(receiver={"kind": "sic"})
    assert distinct_names([BASE, sic]) == ["IDMA", "SIC"]
    faded = BASE.replace(users=BASE.users[:2], fading={"model": "rayleigh"})
    assert distinct_names([BASE, faded]) == ["K = 4, AWGN", "K = 2, Rayleigh fading"]
    assert distinct_names([BASE, BASE.replace(name="Yours")]) == ["Mine", "Yours"]
    assert distinct_names([BASE, BASE, sic]) == ["IDMA, run 1", "IDMA, run 2", "SIC"]


def test_only_runs_of_the_very_same_system_are_named_by_their_seeds():
    assert distinct_names([BASE, BASE.replace(snr_db=3)], seeds=[1, 2]) == ["seed 1", "seed 2"]
    cases = [load_preset("case-1"), load_preset("case-1-refined")]
    assert distinct_names(cases, ["Printed", "Refined"], [1, 2]) == ["Printed", "Refined"]
