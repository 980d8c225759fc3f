"""Draws cases from everything that can be entered.

tests/crosscheck/test_generator.py fails if a key or a choice of the product is never drawn here.
"""

import numpy as np

from idma_core import InputError, MatrixCode, WifiCode
from idma_core.codes.method import GRAPHS_VERSION
from idma_core.simulation import SimulationSettings, check_receiver, check_simulation

from .case import Case, Json

_ENSEMBLES = ("(3,6)", "(3,4)", "(4,8)", "(3,12)", "0.4x + 0.35x^2 + 0.25x^5 | 0.5x^3 + 0.5x^4")
_PROTOGRAPHS = (
    "protograph [1 2 0 0 0; 0 3 1 1 1; 0 1 2 2 1] punctured 2",
    "protograph [3 3]",
    "protograph [1 2 1 2; 2 1 2 1; 1 1 0 1]",
)
_CONVOLUTIONAL = ("conv(7,5)", "conv(23,35)", "conv(13,15,17)", "conv(3,1)")
_KINDS = ("ensemble", "5g", "convolutional", "uncoded", "protograph", "matrix", "wifi", "curve")
_KIND_WEIGHTS = (5, 5, 3, 3, 1, 2, 1, 0.3)
_WIFI_LENGTH = 648


def draw_case(rng: np.random.Generator) -> Case:
    """One that the product accepts. Its frames are short, so that the plain receiver keeps up."""
    while True:
        try:
            case = _Generator(rng).case()
            if case.scenario.has_decoders:
                check_simulation(case.scenario, SimulationSettings(snr_db=(0.0,), **case.run))
                check_receiver(case.scenario)
        except InputError:
            continue
        return case


class _Generator:
    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng

    def case(self) -> Case:
        system, length = self._system()
        run = {
            "length": length,
            "frames": self._whole(5, 60),
            "frame_errors": self._pick(None, None, 3, 20),
            "seconds": self._pick(None, None, 600.0),
            **self._receiver(system),
            "seed": self._whole(0, 10**6),
            "graphs": self._pick(*[GRAPHS_VERSION] * 8, *range(1, GRAPHS_VERSION)),
        }
        target = self._pick(
            {"fer": self._pick(0.5, 0.2, 0.1, 0.03)},
            {"bler": self._pick(0.3, 0.1, 0.03)},
            {"ber": self._pick(0.2, 0.1, 0.02, 2e-3)},
        )
        return Case(
            system=system,
            run=run,
            target=target | {"per_user": self._chance(0.4)},
            search={"within_db": self._pick(0.15, 0.3, 1.0), "seconds": self._pick(1.5, 3.0)},
            design=self._design(),
            allocation={"spread_db": self._pick(None, 6, 20), "levels": self._pick(None, 1, 2)},
            above_limit_db=round(self._rng.uniform(0.5, 8), 1),
            sweep=self._sweep(system, length),
        )

    def _sweep(self, system: Json, length: int) -> Json:
        """Some values cannot be built, which must spoil no others."""
        values = {
            "users": [1, 2, self._whole(3, 9)],
            "length": [length // 2, length, self._whole(8, 2 * length)],
            "repeat": [1, self._whole(2, 6)],
            "imbalance_db": [0, self._whole(-9, 9), 4.5],
            "antennas": [1, 2, self._pick(3, 17)],
            "pilots": [0, self._whole(1, 30)],
            "iterations": [1, 4, 15],
            "snr_db": [round(system["snr_db"] + step, 1) for step in (-4, 0, 6)],
        }
        keys = self._rng.choice(list(values), self._pick(1, 1, 1, 2), replace=False).tolist()
        return {
            "vary": {key: values[key][: 4 - len(keys)] for key in keys},
            "find": self._pick("threshold", "threshold", "required", "ber", "ber", "users"),
            "snr_unit": self._pick("snr", "user_snr", "ebn0"),
            "baselines": len(keys) == 1 and self._chance(0.5),
        }

    def _receiver(self, system: Json) -> Json:
        is_min_sum = self._chance(0.3)
        estimations = ["iterative", "iterative", "pilots", "known"]
        return {
            "receiver": self._pick(*["iterative"] * 4, "map", "map", "sic", "noise"),
            "estimation": self._pick(*estimations) if "pilots" in system else "iterative",
            "decoder": "min-sum" if is_min_sum else "sum-product",
            "scale": self._pick(0.75, 0.6, 0.9, 1.0) if is_min_sum else 0.75,
            "offset": self._pick(0.0, 0.0, 0.2, 0.5) if is_min_sum else 0.0,
            "iterations": self._pick(1, 2, 3, 5, 8, 12),
            "inner": self._pick(1, 1, 1, 2, 4),
            "schedule": self._pick("flooding", "flooding", "flooding", "layered"),
        }

    def _system(self) -> tuple[Json, int]:
        count = self._pick(1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 9, 14, 30)
        kinds = [self._kind()] * count
        if self._chance(0.4):
            kinds = [self._kind() for _ in range(count)]
        # Repetition that grows with the users keeps most systems near a load that decodes.
        usual_repeat = max(round(count * self._rng.uniform(0.3, 1.5)), 1)
        bits = _WIFI_LENGTH if "wifi" in kinds else self._whole(40, 330)
        usual_repeat = min(usual_repeat, max(1500 // bits, 1))
        length = bits * usual_repeat + self._pick(0, self._whole(0, usual_repeat - 1))
        users = [self._user(kind, length, usual_repeat) for kind in kinds]
        if len(set(kinds)) == 1 and self._chance(0.6):
            users = [dict(users[0]) for _ in users]
        if self._chance(0.6):
            for user in users:
                user["power"] = round(10 ** self._rng.uniform(0, 1), 2)
        system: Json = {"snr_db": round(self._rng.uniform(-3, 12), 1), "users": users}
        system["modulation"] = self._pick("qpsk", "qpsk", "bpsk")
        if self._chance(0.7):
            system["length"] = length
        if self._chance(0.3):
            system["name"] = self._pick("=1+1", "<b>Ü</b> & 100%", 'a "name", with λ')
        if self._chance(0.3):
            system["path"] = [[1] * count, self._rng.random(count).round(2).tolist(), [0] * count]
        self._add_channel(system)
        if self._chance(0.3):  # which the run's own choices overrule
            choices = self._receiver(system)
            system["receiver"] = {"kind": choices.pop("receiver"), **choices}
        return system, length

    def _kind(self) -> str:
        return str(self._rng.choice(_KINDS, p=np.divide(_KIND_WEIGHTS, sum(_KIND_WEIGHTS))))

    def _user(self, kind: str, length: int, usual_repeat: int) -> Json:
        repeat = usual_repeat
        if kind != "wifi" and self._chance(0.2):
            repeat = self._whole(1, usual_repeat + 1)
        code = self._code(kind, length // repeat)
        return {"power": 1, "layers": self._pick(*[1] * 6, 2, 3), "code": code, "repeat": repeat}

    def _code(self, kind: str, bits: int) -> str | Json:
        if kind == "5g":
            k = max(round(bits * 10 ** self._rng.uniform(-1.1, -0.05)), 12)
            return f"5g k={k} n={bits}"
        if kind == "wifi":
            rate = self._pick("1/2", "2/3", "3/4", "5/6")
            return WifiCode(n=_WIFI_LENGTH, rate=rate).model_dump(mode="json")
        if kind == "matrix":
            return self._matrix(bits).model_dump(mode="json", exclude_none=True)
        if kind == "curve":
            points = [[snr, round(float(np.exp(-(snr**2))), 4)] for snr in (0.2, 0.5, 1, 2, 3)]
            return {"name": "measured", "rate": 0.5, "curve": points}
        texts = {
            "ensemble": _ENSEMBLES,
            "protograph": _PROTOGRAPHS,
            "convolutional": _CONVOLUTIONAL,
        }
        return self._pick(*texts.get(kind, ["uncoded"]))

    def _matrix(self, bits: int) -> MatrixCode:
        """A matrix of `bits` sent bits, with 4-cycles, perhaps a dependent row or rate matching."""
        unsent, twice = self._pick(0, 0, bits // 12), self._pick(0, 0, bits // 10)
        columns = bits + unsent - twice
        rows = max(round(columns * self._rng.uniform(0.35, 0.7)), 4)
        matrix = np.zeros((rows, columns), np.int64)
        for column in range(columns):
            matrix[self._rng.choice(rows, self._pick(2, 3, 3, 4), replace=False), column] = 1
        if self._chance(0.3):
            matrix = np.vstack([matrix, matrix[0] ^ matrix[1]])
        return MatrixCode.from_matrix(matrix, "drawn").replace(
            punctured=[(0, unsent)] if unsent else None,
            repeated=[(columns - twice, columns, 2)] if twice else None,
        )

    def _add_channel(self, system: Json) -> None:
        kind = self._pick("awgn", "awgn", "gains", "antennas", *["fading"] * 4)
        if kind == "fading":
            system["fading"] = {
                "model": self._pick("rayleigh", "rayleigh", "rice", "phase"),
                "coherence": self._pick(1, 1, self._whole(2, 40), "frame", "frame"),
                "receive_antennas": self._pick(1, 1, 1, 2, 2, 4),
            }
            if system["fading"]["model"] == "rice" and self._chance(0.7):
                system["fading"]["k_factor_db"] = self._whole(-5, 15)
            if self._chance(0.4):
                self._add_multipath(system["fading"])
            if self._chance(0.45):
                users = len(system["users"])
                system["pilots"] = self._pick(users, 2 * users, self._whole(1, 24))
                if system["fading"]["coherence"] != "frame":
                    data_uses = self._pick(self._whole(4, 20), self._whole(20, 200))
                    system["fading"]["coherence"] = system["pilots"] + data_uses
        elif kind != "awgn":
            receive = 1 if kind == "gains" else self._pick(1, 2, 2, 3)
            is_real = self._chance(0.2)
            for user in system["users"]:
                transmit = 1 if kind == "gains" else self._pick(1, 1, 1, 2, 3)
                entries = self._rng.normal(0, 0.7, (receive, transmit, 2)).round(2)
                if is_real:
                    entries[..., 1] = 0
                user["channel"] = entries.tolist()

    def _add_multipath(self, law: Json) -> None:
        law["model"] = "rice" if law["model"] == "rice" else "rayleigh"
        law["subcarriers"] = self._pick(72, 24, 12, self._whole(1, 30))
        law["spacing_khz"] = self._pick(15, 30, 60)
        if self._chance(0.5):
            law |= {"profile": self._pick("tdl-a", "tdl-c"), "delay_spread_ns": self._pick(30, 300)}
        else:
            taps = self._rng.uniform(
                [0, -15], [self._pick(1000, 15_000), 0], (self._whole(1, 5), 2)
            )
            law["taps"] = taps.round(1).tolist()

    def _design(self) -> Json:
        return {
            "degrees": self._pick(None, None, [2, 3, 5, 9]),
            "max_degree": self._pick(8, 12),
            "margin_db": self._pick(0.0, 0.0, 0.5),
            "check": self._pick(None, None, None, {"4": 1.0}),
            "repeat": self._pick(None, "auto", "keep"),
            "powers": self._pick("keep", "keep", "auto"),
        }

    def _pick(self, *choices):
        return choices[self._rng.integers(len(choices))]

    def _whole(self, least: int, most: int) -> int:
        return int(self._rng.integers(least, most + 1))

    def _chance(self, probability: float) -> bool:
        return bool(self._rng.random() < probability)
