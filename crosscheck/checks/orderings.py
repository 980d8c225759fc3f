"""What must not get worse, and what no codes can beat."""

from idma_core import Requirement, Scenario, required, simulate
from idma_core.simulation import PointTally, simulated_matrix

from ..case import Case, Json, expect, need
from ..statistics import Estimate, ber, bler, confirmed, exceeds, fer

_SYMBOLS = 1_500_000  # of one run, over all its frames and streams
_ITERATIONS = 30  # of a search; a case's own few would leave most targets out of reach
_MOST_MAP_BITS = 8  # in a channel use, which keeps that detector quick
_FEWEST_BITS = 32  # in a message, for the estimates of the best codes to hold
_ESTIMATE_DB = 0.15  # by which a sampled outage or the normal approximation may be off
_INTERLEAVER_SLACK = 0.1  # another seed draws other interleavers


def _frames(case: Case) -> int:
    streams = sum(user.streams for user in case.scenario.users)
    cost = streams * case.run["length"]
    if case.run["receiver"] == "map":
        cost *= 1 + 2 ** (streams * case.scenario.bits_per_symbol) // 2**_MOST_MAP_BITS
    return max(_SYMBOLS // cost, 30)


def more_does_no_harm(case: Case) -> None:
    """More SNR, iterations or antennas do not raise the FER, nor does a better receiver."""
    scenario = case.scenario
    need(scenario.has_decoders)
    usual = case.receiver | {"length": case.run["length"], "snr_db": case.snr_db}
    changes: dict[str, tuple[Scenario, Json]] = {
        "2 dB more": (scenario, {"snr_db": case.snr_db + 2}),
        "more iterations": (scenario, {"iterations": 3 * usual["iterations"]}),
    }
    if law := scenario.fading:
        more = law.replace(receive_antennas=law.receive_antennas + 1)
        changes["another antenna"] = scenario.replace(fading=more), {}
    if usual["schedule"] == "flooding" and usual["receiver"] == "iterative":
        changes["layered"] = scenario, {"schedule": "layered"}
    bits = sum(user.streams for user in scenario.users) * scenario.bits_per_symbol
    if usual["receiver"] == "iterative" and bits <= _MOST_MAP_BITS:
        changes["the MAP detector"] = scenario, {"receiver": "map"}
    if scenario.pilots and usual["estimation"] != "known":
        changes["known gains"] = scenario, {"estimation": "known"}
    if scenario.pilots and usual["estimation"] == "pilots":
        changes["iterative estimation"] = scenario, {"estimation": "iterative"}

    def findings(attempt: int, more: int) -> dict[str, str]:
        run = usual | {"frames": more * _frames(case), "seed": usual["seed"] + attempt}
        before = fer(simulate(scenario, **run).tallies[0])
        found = {}
        for name, (other, change) in changes.items():
            after = fer(simulate(other, **run | change).tallies[0])
            if exceeds(after, before):
                found[name] = f"the FER rose from {before} to {after}"
        return found

    confirmed(findings)


def required_snr_holds(case: Case) -> None:
    """limit ≤ bound ≤ measured, and frames of another seed confirm the answer."""
    need(case.scenario.has_decoders)
    scenario = _with_fixed_graphs(case)
    settings = case.receiver | {"iterations": _ITERATIONS}
    found = required(scenario, **case.target, **case.search, **settings)
    expect(found.limit_db <= found.bound_db + 1e-6, f"the limit is above the bound: {found}")
    rates = scenario.code_rates() / scenario.data_share / scenario.channel().code_bits
    if found.interval_db and found.outcome == "measured":
        low, high = found.interval_db
        expect(found.is_met_at(high) and not found.is_met_at(low), "the verdict contradicts it")
        if rates.min() * found.length >= _FEWEST_BITS:
            beaten = f"{found.headline()}, and the best codes {found.bound_db:.2f} dB"
            expect(high >= found.bound_db - _ESTIMATE_DB, beaten)
        margin_db = max(high - low, 0.3)
        claims = {low - margin_db: False, min(high + margin_db, 80): True}
    else:
        need(found.outcome == "unreachable")
        claims = dict.fromkeys([min(found.bound_db + 12, 80), 50.0, 80.0], False)

    def findings(attempt: int, more: int) -> dict[str, str]:
        run = settings | {"seed": settings["seed"] + 1 + attempt, "frames": more * _frames(case)}
        if found.outcome == "unreachable":
            # That is said of these interleavers only. Others moved one such floor from 0 to 0.7.
            run["seed"] = settings["seed"]
        tallies = simulate(scenario, [max(x, -60) for x in claims], **run).tallies
        return {
            f"at {snr_db:.2f} dB": f"{found.headline()}, but a simulation has {rate}"
            for (snr_db, is_met), tally in zip(claims.items(), tallies, strict=True)
            if contradicts(rate := _targeted(found, tally), found.target.rate, is_met)
        }

    confirmed(findings)


def _with_fixed_graphs(case: Case) -> Scenario:
    """Otherwise another seed would draw another code, and short codes differ a lot."""
    scenario, length = case.scenario, case.run["length"]
    codes = [
        simulated_matrix(scenario, k, length, case.run["seed"])
        if code.ensemble and not code.own_length
        else code
        for k, code in enumerate(scenario.codes())
    ]
    pairs = zip(codes, scenario.repeats, strict=True)
    need(all(code.own_length in (None, length // repeat) for code, repeat in pairs))
    return scenario.with_codes(codes).replace(length=length)


def _targeted(found: Requirement, tally: PointTally) -> Estimate:
    if found.target.kind == "bler":
        return bler(tally)
    rate_of = fer if found.target.kind == "fer" else ber
    if found.target.per_user:
        return max(rate_of(tally, k) for k in range(len(tally.bits_by_user)))
    return rate_of(tally)


def contradicts(rate: Estimate, target: float, is_met: bool) -> bool:
    """The target is taken to scatter as the rate does, and to rest on very many frames."""
    typical = rate.square / rate.mean if rate.mean else 1.0
    exact = Estimate(target, target * max(typical, target), 10**9)
    first, second = (rate, exact) if is_met else (exact, rate)
    return exceeds(first, second, _INTERLEAVER_SLACK)
