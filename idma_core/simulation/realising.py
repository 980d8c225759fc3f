"""A user's code exactly as a simulation draws and sends it, for programs and for exports.

`graphs` is the version of the method that turns a seed into graphs and interleavers. A *coding* is
a code with its repetition factor, and a *place* is a bit's position in its decoder.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from ..codes.code import GraphCode
from ..codes.kinds.matrix_code import MAX_EDGES, MAX_NODES, MatrixCode
from ..codes.method import GRAPHS_VERSION
from ..codes.realised import RealisedCode
from ..errors import InputError
from ..formats.matrices.bundle import Bundle
from ..scenario import Scenario
from .cost import check_simulation
from .plan import Plan
from .receiver.interleaving import Interleavers
from .seeds import INTERLEAVERS, random_stream
from .settings import SimulationSettings


def run_of_codes(scenario: Scenario, **given: int) -> SimulationSettings:
    """The settings of a run with the `given` length, seed and graphs, whatever the receiver."""
    plain = scenario.replace(receiver={"estimation": "known"})  # which plays no part in the codes
    return check_simulation(plain, SimulationSettings.parse({"snr_db": [0.0], **given}))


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


def simulated_bundles(
    scenario: Scenario, users: Iterable[int], length: int, seed: int, graphs: int = GRAPHS_VERSION
) -> Iterator[Bundle]:
    """Those users' codes and interleavers as that simulation has them, each with a test vector.

    A matrix that is drawn from an ensemble or a protograph gets its parity columns last.
    """
    plan = Plan.of(scenario, length, graphs)
    codes = [plan.realise(coding, seed) for coding in range(len(plan.codings))]
    copies = [codes[coding].copies_by_place() for coding in plan.coding_of_stream]
    rng = random_stream(seed, INTERLEAVERS)
    has_checks = [False] * len(copies)  # which has no bearing on the permutations drawn
    drawn = Interleavers.for_medium(copies, has_checks, plan.medium, rng)
    by_user = np.split(drawn.place_of_symbol[:, :length], np.cumsum(plan.streams)[:-1])
    for user in users:
        code = codes[plan.coding_of[user]]
        bit_at_place = np.argsort(code.places)
        # `sent_bits` ascends, so a position's index in it is the rank of the bit that it carries.
        interleaver = np.argsort(bit_at_place[by_user[user]], stable=True).argsort()
        message = np.random.default_rng([seed, user]).integers(2, size=len(code.info_bits))
        bundle = Bundle(
            H=code.H,
            info_bits=code.info_bits,
            sent_bits=code.sent_bits,
            interleaver=interleaver[0] if len(interleaver) == 1 else interleaver,
            copies=code.copies,
            message=message.astype(np.uint8),
            codeword=code.encode(message),
        )
        kind = scenario.codes()[user]
        is_drawn = isinstance(kind, GraphCode) and not kind.own_length
        yield bundle.with_message_first() if is_drawn else bundle
