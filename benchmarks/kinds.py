"""The speed of the kinds of code that people bring, on one core.

Exits with 1 if a target is missed. BCJR is timed beside a plain numba one that gives the same
outputs, and also works on probabilities. Each figure is the best of five rounds of the two in turn.
"""

import sys
import time

import numpy as np
from numba import njit

from idma_core import Convolutional, NrCode, Scenario, User, load_preset, threshold
from idma_core.kernels.bcjr import arrange_trellis, run_bcjr

VERDICT_SECONDS, BCJR_RATIO = 10, 5
STEPS = 4096


@njit
def plain_bcjr(bits: np.ndarray, ratios: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`bits[register]` are a branch's outputs. Returns the extrinsic and the message ratios."""
    (steps, outputs), states = ratios.shape, len(bits) // 2
    alpha, gamma = np.zeros((steps + 1, states)), np.ones((steps, 2 * states))
    alpha[0, 0] = 1
    for t in range(steps):
        for register in range(2 * states):
            for j in range(outputs):
                gamma[t, register] *= 1.0 if bits[register, j] else ratios[t, j]
            alpha[t + 1, register >> 1] += alpha[t, register % states] * gamma[t, register]
        alpha[t + 1] /= alpha[t + 1].sum()
    beta, earlier, sums = np.zeros(states), np.zeros(states), np.zeros((steps, outputs + 1, 2))
    beta[0] = 1
    for t in range(steps - 1, -1, -1):
        earlier[:] = 0
        for register in range(2 * states):
            onward = gamma[t, register] * beta[register >> 1]
            earlier[register % states] += onward
            mass = alpha[t, register % states] * onward
            for j in range(outputs):
                sums[t, j, bits[register, j]] += mass
            sums[t, outputs, register // states] += mass
        earlier /= earlier.sum()
        beta, earlier = earlier, beta
    posterior = sums[..., 0] / (sums[..., 1] + 1e-300)
    return posterior[:, :outputs] / ratios, posterior[:, outputs]


def bcjr_ratio(generators: list[str]) -> float:
    code = Convolutional(convolutional=generators)
    trellis, coded = arrange_trellis(code.taps, STEPS), STEPS * len(code.taps)
    ratios, out = np.ones((2, trellis.places), np.float32)
    ratios[:coded] = np.exp(np.random.default_rng(1).normal(1.4, 1.67, coded))
    scratch, by_step = np.empty(trellis.scratch, np.float32), ratios[:coded].reshape(STEPS, -1)
    bits = np.bitwise_count(np.arange(2**code.constraint_length)[:, None] & code.taps) & 1
    calls = (
        lambda: run_bcjr(trellis.shape, trellis.sources, trellis.targets, ratios, out, scratch),
        lambda: plain_bcjr(bits, by_step),
    )
    calls[0]()
    assert np.median(np.abs(np.log(calls[1]()[0].ravel() / out[:coded]))) < 1e-3
    ours, plain = np.min([[_seconds(call, 20) for call in calls] for _ in range(5)], axis=0)
    print(f"BCJR {generators}: {STEPS / ours / 1e6:.1f} M steps/s, {plain / ours:.1f} × plain")
    return plain / ours


def _seconds(call, times: int = 1) -> float:
    started = time.process_time()
    for _ in range(times):
        call()
    return (time.process_time() - started) / times


def verdict_seconds(code: NrCode, repeat: int) -> float:
    scenario = Scenario(snr_db=6, users=[User(power=1, code=code, repeat=repeat)] * 32)
    seconds = _seconds(lambda: threshold(scenario))
    print(f"DE verdict, 32 × 5G k = {code.k}, n = {code.n}, repetition {repeat}: {seconds:.1f} s")
    return seconds


if __name__ == "__main__":
    threshold(load_preset("two-users"))
    systems = ((256, 2048, 8), (256, 2048, 4), (512, 1024, 32), (8448, 25344, 16))
    slowest = max(verdict_seconds(NrCode(k=k, n=n), repeat) for k, n, repeat in systems)
    least = min(map(bcjr_ratio, (["7", "5"], ["23", "35"], ["133", "171"], ["557", "663", "711"])))
    sys.exit(bool(slowest > VERDICT_SECONDS or least < BCJR_RATIO))
