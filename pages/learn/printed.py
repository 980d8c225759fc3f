"""The numbers that Wang, Liang, Li Ping and ten Brink print.

The cases are named as the presets that hold their scenarios. Rates are in bits per channel use, one
for each of the three users.
"""

CASES = ("case-1", "case-2", "case-3")

# Table I
TARGET_RATES = {
    "case-1": (0.1429, 0.2857, 0.5714),
    "case-2": (0.15, 0.30, 0.55),
    "case-3": (0.157, 0.281, 0.562),
    "high-rate": (0.4, 0.7, 0.9),
}
OPTIMISED_RATES = {
    "case-1": (0.1467, 0.3014, 0.5707),
    "case-2": (0.1555, 0.3154, 0.5522),
    "case-3": (0.1588, 0.2926, 0.5608),
    "high-rate": (0.4145, 0.6844, 0.8652),
}
DEGREE_SETS = {  # the variable degrees that the optimisation may use
    "case-1": (*range(2, 31), *range(35, 51, 5), *range(60, 101, 10)),
    "case-2": (*range(2, 31), *range(35, 51, 5)),
    "case-3": (*range(2, 31), *range(35, 51, 5)),
    "high-rate": (*range(2, 51), *range(60, 101, 10)),
}

# Sec. V: the bounds of the dominant face for powers 1/7, 2/7 and 4/7
LEAST_RATES = (0.1069, 0.2224, 0.4854)
MOST_RATES = (0.1926, 0.3626, 0.6521)

# Sec. V-C and V-D: gaps to the Shannon limit, in dB
LOW_RATE_SIMULATED_GAP = 1.0  # at most, for a BER of 1e-4
HIGH_RATE_DE_GAP = 0.4
HIGH_RATE_SIMULATED_GAP = 1.5
HIGH_RATE_SUM = 1.964  # the sum rate, in bits per channel use
