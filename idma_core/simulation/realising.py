"""A user's code exactly as a simulation draws and sends it, for programs and for exports."""

from ..codes.code import GraphCode
from ..codes.kinds.matrix_code import MAX_EDGES, MAX_NODES, MatrixCode
from ..codes.method import GRAPHS_VERSION
from ..codes.realised import RealisedCode
from ..errors import InputError
from ..scenario import Scenario
from .plan import Plan


def simulated_code(
    scenario: Scenario, user: int, length: int, seed: int, graphs: int = GRAPHS_VERSION
) -> RealisedCode:
    """The code that a simulation of this length and seed gives the user, counted from 0."""
    plan = Plan.of(scenario, length, graphs)
    return plan.realise(plan.coding_of[user], seed)


def simulated_matrix(
    scenario: Scenario, user: int, length: int, seed: int, graphs: int = GRAPHS_VERSION
) -> MatrixCode:
    """That code as a parity-check matrix, which a file can hold, without the user's repetition."""
    code, bits = scenario.decodable_codes()[user], length // scenario.repeats[user]
    if isinstance(code, MatrixCode):
        return code
    if not isinstance(code, GraphCode) or not code.ensemble:
        raise InputError(f"users[{user}].code", f"is {code.describe()}, which has no matrix")
    if bits > MAX_NODES or code.edge_count(bits) > MAX_EDGES:
        raise InputError(
            "length", f"a matrix file holds up to {MAX_EDGES:,} ones; use a shorter code"
        )
    return MatrixCode.from_realised(simulated_code(scenario, user, length, seed, graphs))
