"""Names for the curves of several scenarios, which say only what differs between them."""

from collections.abc import Callable, Sequence

from .crowds import describe_channel, describe_codes, describe_scenario
from .receiver_notes import differences
from .scenario import Scenario
from .simulation import RECEIVERS


def _users(scenario: Scenario) -> str:
    return f"K = {len(scenario.users)}"


def _repetition(scenario: Scenario) -> str:
    least, most = min(scenario.repeats), max(scenario.repeats)
    return f"repetition {least}" if least == most else f"repetition {least} to {most}"


def _powers(scenario: Scenario) -> str:
    is_equal = len({user.power for user in scenario.users}) == 1
    return "equal powers" if is_equal else "unequal powers"


def _layers(scenario: Scenario) -> str:
    most = max(user.layers for user in scenario.users)
    return "1 layer" if most == 1 else f"{most} layers"


def _antennas(scenario: Scenario) -> str:
    count = scenario.receive_antennas
    return "1 antenna" if count == 1 else f"{count} antennas"


def _receiver(scenario: Scenario) -> str:
    kind = scenario.receiver.kind
    return "IDMA" if kind == "iterative" else RECEIVERS[kind].title


def _receiver_choices(scenario: Scenario) -> str:
    iterative = scenario.replace(receiver=scenario.receiver.replace(kind="iterative"))
    return ", ".join(differences(iterative)) or "ideal receiver"


_FACETS: tuple[Callable[[Scenario], str], ...] = (
    _receiver,
    _users,
    describe_codes,
    _repetition,
    _layers,
    _powers,
    describe_channel,
    _antennas,
    lambda scenario: scenario.modulation.upper(),
    lambda scenario: f"n = {scenario.length:,}" if scenario.length else "",
    _receiver_choices,
)


def distinct_names(
    scenarios: Sequence[Scenario], own_names: Sequence[str] = (), seeds: Sequence[int] = ()
) -> list[str]:
    """A name for each scenario, such as `IDMA` and `SIC`, or `K = 4` and `K = 8`.

    Those that this does not tell apart get their `seeds`, if they are the very same system. Or else
    they get their `own_names`, which by default are the scenarios', or else numbers.
    """
    indices = range(len(scenarios))
    facets = [[facet(scenario) for scenario in scenarios] for facet in _FACETS]
    differing = [texts for texts in facets if len(set(texts)) > 1]
    contrasts = [", ".join(filter(None, (texts[i] for texts in differing))) for i in indices]
    own_names = own_names or [each.name or describe_scenario(each) for each in scenarios]
    names = []
    for i, contrast in enumerate(contrasts):
        alike = [j for j in indices if contrasts[j] == contrast]
        systems = {scenarios[j].replace(name="", snr_db=0.0, path=None) for j in alike}
        if len(alike) == 1:
            addition = ""
        elif seeds and len(systems) == 1 and len({seeds[j] for j in alike}) == len(alike):
            addition = f"seed {seeds[i]}"
        elif len({own_names[j] for j in alike}) == len(alike):
            addition = own_names[i]
        else:
            addition = f"run {i + 1}"
        names.append(", ".join(filter(None, [contrast, addition])))
    return names
