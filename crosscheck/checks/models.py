"""The models of very long codes, beside one another and beside long frames."""

from idma_core import Scenario, Verdict, simulate, threshold

from ..case import Case, expect, need
from ..statistics import Estimate, ber, confirmed, exceeds

_CODE_BITS = 20_000  # of a long frame's codeword
_MOST_SYMBOLS = 500_000  # of such a frame, over all streams
_MOST_DISTINCT_USERS = 4
# How far a waterfall at that length may lie from the threshold: a fixed number of dB, and a share
# of the gap to the Shannon limit, since a dB buys less the more the interference weighs.
_WATERFALL_DB, _GAP_SHARE, _LARGEST_GAP_DB = 0.45, 0.15, 6.0
_DECODED_BER = 2e-3  # leaves room for the floor of a drawn graph
_BER_FACTOR = 1.5  # by which the predicted BER of codes without a threshold may be off


def _verdict(case: Case, scenario: Scenario, model: str) -> tuple[Scenario, Verdict]:
    scenario = scenario.replace(snr_db=case.snr_db)
    need(not scenario.fades_slowly and len(set(scenario.users)) <= _MOST_DISTINCT_USERS)
    return scenario, threshold(scenario, model=model)


def verdicts_are_consistent(case: Case) -> None:
    """A verdict agrees with its own threshold, and density evolution never beats Shannon."""
    for model in ("exit", "de") if case.scenario.has_decoders else ("exit",):
        scenario, verdict = _verdict(case, case.scenario, model)
        at_db = verdict.threshold_db
        if at_db is None:
            expect(not verdict.decodes, f"{model}: it decodes, and has no threshold")
            continue
        if model == "de":
            expect(at_db > verdict.limit_db - 0.03, f"DE gives {at_db} dB, below the limit")
        if scenario.receiver.iterations and model == "de":
            free_db = threshold(scenario.replace(receiver={})).threshold_db
            is_no_gain = free_db is not None and free_db < at_db + 0.03
            expect(is_no_gain, f"a budget lowers the threshold from {free_db} to {at_db} dB")
        margin_db = scenario.snr_db - max(at_db, verdict.limit_db)
        if abs(margin_db) > 0.03:
            said = f"{model}: decodes is {verdict.decodes}, {margin_db:.2f} dB above the threshold"
            expect(verdict.decodes == (margin_db > 0), said)


def long_frames_approach_density_evolution(case: Case) -> None:
    """The waterfall lies at the threshold. Codes without one have the predicted BER."""
    codes, length = case.scenario.codes(), _CODE_BITS * max(case.scenario.repeats)
    need(all(code.has_decoder and not code.own_length for code in codes))
    need(length * sum(user.streams for user in case.scenario.users) <= _MOST_SYMBOLS)
    need(len({code.is_sharp for code in codes}) == 1)
    scenario, verdict = _verdict(case, case.ideal, "de")
    need(not verdict.few_interferers)  # the product itself warns of those
    if verdict.sharp:
        need(verdict.threshold_db is not None)
        gap_db = verdict.threshold_db - verdict.limit_db
        need(gap_db < _LARGEST_GAP_DB)
        margin_db = _WATERFALL_DB + _GAP_SHARE * gap_db
        points = [verdict.threshold_db - margin_db, verdict.threshold_db + margin_db]
    else:
        # Where the interference is about to clear, the BER of a finite frame jumps about.
        need(verdict.cleared and scenario.snr_db > (verdict.clears_db or -99) + 0.5)
        points = [scenario.snr_db]

    def findings(attempt: int, more: int) -> dict[str, str]:
        run = {"length": length, "frames": 2 * more, "iterations": 300}
        long = scenario.replace(length=None)
        tallies = simulate(long, points, seed=case.run["seed"] + attempt, **run).tallies
        if verdict.sharp:
            below, above = tallies
            if 2 * below.frame_errors < below.frames or ber(above).mean > _DECODED_BER:
                measured = f"BER {ber(below)} and {ber(above)} at {points}"
                return {"waterfall": f"DE gives {verdict.threshold_db:.2f} dB, but {measured}"}
            return {}
        measured, bits = ber(tallies[0]), sum(tallies[0].bits_by_user) / tallies[0].frames
        burst = 10 / bits  # a convolutional decoder's errors come some ten at a time
        predicted = Estimate(verdict.ber, verdict.ber * (verdict.ber + burst), 10**9)
        slack = 1 - 1 / _BER_FACTOR
        if exceeds(measured, predicted, slack) or exceeds(predicted, measured, slack):
            return {"BER": f"DE gives {verdict.ber:.3g}, but long frames {measured}"}
        return {}

    confirmed(findings)
