"""Error rates with pilots, multipath and the MAP detector, beside those of an independent receiver.

The references are from a plain float64 receiver, to about ±10%. Every system has QPSK, one antenna,
Rayleigh gains that hold for a frame, the (23,35) code and 12 detector passes. It takes two minutes.
"""

from idma_core import Scenario, User, load_preset, simulate

FRAMES, ITERATIONS = 10_000, 11
FRAME_FADING = {"model": "rayleigh", "coherence": "frame"}
EIGHT = Scenario(
    snr_db=10,
    length=1024,
    fading=FRAME_FADING,
    users=[User(power=1, code="conv 23,35", repeat=4)] * 8,
)
FOUR_TAPS = {"taps": [[tap * 1e6 / (64 * 15), 0] for tap in range(4)], "subcarriers": 64}
THREE = load_preset("map-detector").replace(snr_db=12)

# The scenario, the receiver's choices, and the reference's BER and BLER.
CASES = {
    "known gains": (EIGHT, {}, 0.078, 0.28),
    "8 pilots alone": (EIGHT.replace(pilots=8), {"estimation": "pilots"}, 0.156, 0.49),
    "8 pilots, iterative": (EIGHT.replace(pilots=8), {}, 0.083, 0.28),
    "four taps": (EIGHT.replace(fading=FRAME_FADING | FOUR_TAPS), {}, 0.0054, 0.045),
    "three users, ESE": (THREE, {"receiver": "iterative"}, 0.155, 0.48),
    "three users, MAP": (THREE, {"receiver": "map"}, 0.109, 0.35),
}

if __name__ == "__main__":
    for name, (scenario, choices, ber, bler) in CASES.items():
        (point,) = simulate(scenario, frames=FRAMES, iterations=ITERATIONS, **choices).points
        line = f"{name:22}"
        for key, reference in (("ber", ber), ("bler", bler)):
            low, high = point[f"{key}_interval"]
            line += f"  {key.upper()} {point[key]:.3g} ({low:.3g} to {high:.3g}) for {reference}"
        print(line, flush=True)
