"""The product beside the plain link and the plain capacity."""

import math

import numpy as np

from idma_core import Convolutional, InputError, Scenario, realise, simulate
from idma_core.theory.channels.multipath import profile_taps

from ..case import Case, Json, expect, need
from ..plain.channel import all_sets, capacity, draw_gains
from ..plain.codes import BlockCode, ConvolutionalCode
from ..plain.link import Coding, wrong_bits
from ..statistics import Estimate, ber, confirmed, differ, fer

_PLAIN_SYMBOLS = 250_000  # over all frames and streams of one attempt
# What keeps the plain detector and estimator quick enough. Tests of their own go beyond.
_MOST_MAP_BITS, _PATTERNS_AS_DEAR, _MOST_ESTIMATED_USERS = 10, 64, 14
_FAST_FRAMES_FOR_EACH = 6
# A run keeps one set of interleavers, and the plain link draws new ones for each frame. With
# a short frame on unequal antennas, one set moved a BER by 7%, so a confirmation takes many sets.
_INTERLEAVER_SLACK, _CONFIRMING_SEEDS = 0.03, 16
_DRAWS, _BAND_DRAWS, _MOST_USERS_FOR_ALL_SETS = 10_000, 1000, 5
_SAMPLED_RATES = 0.015  # the relative error of two sampled means of a capacity


def error_rates_agree(case: Case) -> None:
    """Each user's BER, and the BER and FER of all, are those of the plain link."""
    scenario, length = case.scenario, case.run["length"]
    need(scenario.has_decoders)
    streams = sum(user.streams for user in scenario.users)
    cost, bits = length * streams, streams * scenario.bits_per_symbol
    if case.run["receiver"] == "map":
        need(bits <= _MOST_MAP_BITS)
        cost *= 1 + 2**bits // _PATTERNS_AS_DEAR
    if scenario.pilots:
        need(len(scenario.users) <= _MOST_ESTIMATED_USERS)
        cost *= 2
    frames = max(min(_PLAIN_SYMBOLS // cost, 400), 8)

    def findings(attempt: int, more: int) -> dict[str, str]:
        seeds = 1 if attempt == 0 else _CONFIRMING_SEEDS
        first_seed = case.run["seed"] + attempt
        runs = [_both_links(case, first_seed + i, frames * more // seeds) for i in range(seeds)]
        found = {}
        for name in runs[0]:
            fast, plain = (Estimate.pooled([run[name][side] for run in runs]) for side in (0, 1))
            if differ(fast, plain, _INTERLEAVER_SLACK):
                found[name] = f"{fast}, and by the plain link {plain}"
        return found

    confirmed(findings)


def _both_links(case: Case, seed: int, frames: int) -> dict[str, tuple[Estimate, Estimate]]:
    """Each error rate by the product and by `frames` frames of the plain link, on one seed."""
    scenario, length = case.scenario, case.run["length"]
    run = case.receiver | {"schedule": "flooding", "length": length, "seed": seed}
    min_sum = (run["scale"], run["offset"]) if run["decoder"] == "min-sum" else None
    codings = [
        _plain_coding(scenario, k, length, seed, min_sum) for k in range(len(scenario.users))
    ]
    wrong = wrong_bits(
        _with_taps(case), codings, case.snr_db, frames, run, np.random.default_rng(seed)
    )
    (tally,) = simulate(scenario, case.snr_db, frames=_FAST_FRAMES_FOR_EACH * frames, **run).tallies
    bits = np.array([len(own.code.info_bits) for own in codings])
    bits *= [user.streams for user in scenario.users]
    expect(list(tally.bits_by_user) == list(bits * tally.frames), "other bits are counted")
    pairs = {
        "FER": (fer(tally), Estimate.of(wrong.any(axis=1))),
        "BER": (ber(tally), Estimate.of(wrong.sum(axis=1) / bits.sum())),
    }
    for k, own in enumerate(bits):
        pairs[f"user {k + 1}'s BER"] = ber(tally, k), Estimate.of(wrong[:, k] / own)
    return pairs


def _with_taps(case: Case) -> Json:
    """The system with the taps of its profile, which the product lists."""
    law = case.system.get("fading", {})
    if "profile" not in law:
        return case.system
    taps = profile_taps(law["profile"], law["delay_spread_ns"]).tolist()
    return case.system | {"fading": law | {"taps": taps}}


def _plain_coding(
    scenario: Scenario, user: int, length: int, seed: int, min_sum: tuple[float, float] | None
) -> Coding:
    """The product says which matrix it drew, and which bits carry the message and are sent."""
    realised, own = realise(scenario, user, length=length, seed=seed), scenario.users[user]
    copies = np.bincount(realised.sent_bits)
    expect(copies.sum() == length, f"user {user + 1} sends {copies.sum()} bits, not {length}")
    expect(copies[copies > 0].min() >= own.repeat, f"user {user + 1} repeats some bit too little")
    if isinstance(own.code, Convolutional):
        code = ConvolutionalCode(list(own.code.convolutional), length // own.repeat)
        return Coding(code, realised.sent_bits)
    return Coding(BlockCode(realised.H.toarray(), realised.info_bits, min_sum), realised.sent_bits)


def rates_and_limits_agree(case: Case) -> None:
    """The capacity, the Shannon limit, Eb/N0 and the outage follow from their definitions."""
    scenario, system = case.scenario, _with_taps(case)
    gains = draw_gains(system, _DRAWS if scenario.fading else 1, np.random.default_rng(0))
    tolerance = _SAMPLED_RATES if scenario.fading else 1e-6

    def carried(users: list[int], snr_db: float) -> np.ndarray:
        return capacity(system, [gains[k] for k in users], snr_db)

    everyone = list(range(len(gains)))
    plain = carried(everyone, scenario.snr_db).mean()
    gaussian, constellation = scenario.gaussian_rates(), scenario.constellation_rates()
    for name, found in {"capacity": scenario.sum_capacity(), "rate": gaussian.sum()}.items():
        expect(math.isclose(found, plain, rel_tol=tolerance), f"sum {name} {found}, not {plain}")
    expect(constellation.sum() <= plain * (1 + 2 * tolerance), "the constellation beats capacity")

    rates = scenario.code_rates()
    if scenario.pilots:
        _pilots_count_in_rates(case)
    ebn0_db = -10 * math.log10(rates.sum() * 2 / scenario.bits_per_symbol)
    expect(math.isclose(scenario.ebn0_db(0), ebn0_db, abs_tol=1e-9), "Eb/N0 is not SNR/R")
    if len(gains) > _MOST_USERS_FOR_ALL_SETS:
        return
    sets, limit_db = all_sets(len(gains)), scenario.shannon_limit_db()
    load = max(rates[users].sum() / carried(users, limit_db).mean() for users in sets)
    expect(math.isclose(load, 1, rel_tol=2 * tolerance), f"at the limit, a set is {load:.4f} full")
    if scenario.fades_slowly:
        fewest_draws = 2000  # that the product takes here
        if "taps" in system["fading"]:
            uses = math.ceil((_frame_length(scenario) or 10**9) / scenario.bits_per_symbol)
            band, fewest_draws = min(scenario.fading.subcarriers, uses), 200
            gains = draw_gains(system, _BAND_DRAWS, np.random.default_rng(0), band)
        is_out = np.any([carried(own, case.snr_db) < rates[own].sum() for own in sets], axis=0)
        outage = scenario.outage(case.snr_db)
        found = Estimate(outage, outage, fewest_draws)
        expect(not differ(found, Estimate.of(is_out)), f"outage {outage}, not {is_out.mean()}")


def _frame_length(scenario: Scenario) -> int | None:
    """`None` also for codes of a fixed size that share a frame only when a length is given."""
    try:
        return scenario.frame_length()
    except InputError:
        return None


def _pilots_count_in_rates(case: Case) -> None:
    """A frame's bits, over its channel uses and those of its blocks' pilots."""
    scenario = case.scenario.replace(length=case.run["length"])
    uses, blocks = math.ceil(scenario.length / scenario.bits_per_symbol), 1
    if (coherence := scenario.fading.coherence) != "frame":
        blocks = math.ceil(uses / (coherence - scenario.pilots))
    expected = scenario.replace(pilots=None).code_rates() * uses / (uses + blocks * scenario.pilots)
    expect(np.allclose(scenario.code_rates(), expected), "the pilots do not count in the rates")
