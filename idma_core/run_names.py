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
    _powers,
    describe_channel,
    _antennas,
    lambda scenario: scenario.modulation.upper(),
    lambda scenario: f"n = {scenario.length:,}" if scenario.length else "",
    _receiver_choices,
)


def distinct_names(scenarios: Sequence[Scenario], fallbacks: Sequence[str] = ()) -> list[str]:
    """A name for each scenario, such as `IDMA` and `SIC`, or `K = 4` and `K = 8`.

    Those that nothing tells apart get their `fallbacks`, or else their own names and numbers.
    """
    facets = [[facet(scenario) for scenario in scenarios] for facet in _FACETS]
    differing = [texts for texts in facets if len(set(texts)) > 1]
    names = [
        ", ".join(filter(None, (texts[i] for texts in differing))) for i in range(len(scenarios))
    ]
    if not fallbacks:
        fallbacks = [scenario.name or describe_scenario(scenario) for scenario in scenarios]
        if len(set(fallbacks)) < len(fallbacks):
            fallbacks = [f"run {number}" for number in range(1, len(scenarios) + 1)]
    return [
        name if names.count(name) == 1 else ", ".join(filter(None, [name, fallback]))
        for name, fallback in zip(names, fallbacks, strict=True)
    ]
