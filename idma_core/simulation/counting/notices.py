"""What is known to be wrong with counts that an earlier release made."""

from ...codes.kinds.nr import NrCode
from ...codes.method import METHODS, Method
from ...kernels.lanes import WIDTH
from ...scenario import Scenario
from ...theory.channels.single_antenna import Phased
from ..settings import SimulationSettings

# The releases that had each fault.
_WRONG_KERNELS = "0.2.0"
_BPSK_AS_QPSK = ("0.1.0", "0.2.0")
_NOTABLE_PADDING = 0.01  # of a frame's channel uses


def release_notices(version: str, scenario: Scenario, has_ldpc: bool) -> list[str]:
    """Return sentences on the faults of the release `version` that can touch this scenario."""
    notices = []
    if version == _WRONG_KERNELS and has_ldpc:
        notices.append(
            f"Release {version} could decode LDPC codes with the wrong kernel, so these counts "
            "may be wrong."
        )
    if version in _BPSK_AS_QPSK and scenario.receive_dimensions > scenario.receive_antennas:
        notices.append(f"Release {version} sent BPSK on a complex channel as if it were QPSK.")
    return notices


def run_notices(version: str, scenario: Scenario, settings: SimulationSettings) -> list[str]:
    """Return sentences on the faults of the release, and of the run's version of the method.

    The method is how a seed becomes graphs and frames, and `settings.graphs` numbers its version.
    """
    method = METHODS[settings.graphs]
    notices = release_notices(version, scenario, has_ldpc_codes(scenario))
    codes = [user.code for user in scenario.users if isinstance(user.code, NrCode)]
    if any(code.base_graph_by(method) != code.base_graph for code in codes):
        notices.append("This run has 5G base graph 1, where the standard has base graph 2.")
    if method.drops_phases and not scenario.fading and isinstance(scenario.channel(), Phased):
        notices.append("This run leaves out the phases of the users' gains.")
    if spare := _notable_spare_uses(scenario, settings.length, method):
        notices.append(
            f"This run's frames take {spare} channel uses too many, which flatters them."
        )
    return notices


def has_ldpc_codes(scenario: Scenario) -> bool:
    return any(user.code and user.code.ensemble for user in scenario.users)


def _notable_spare_uses(scenario: Scenario, length: int, method: Method) -> int:
    """Return the channel uses by which an earlier method padded a frame, or 0 if they are few."""
    if not method.pads_fading_frames or scenario.modulation == "bpsk" or len(scenario.users) == 1:
        return 0
    if not (scenario.fading or isinstance(scenario.channel(), Phased)):
        return 0
    uses = -(-length // 2)
    spare = -uses % WIDTH  # up to a whole SIMD vector
    return spare if spare > _NOTABLE_PADDING * uses else 0
