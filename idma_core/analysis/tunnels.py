"""What the tunnels of a verdict are drawn from: the path taken, and DE's own DEC curves.

A DEC curve gives the MSE at which a decoder settles for each input SNR. A path is a route on which
the users' MSEs fall from 1 to 0. A user's tunnel is the gap between the SNR that the ESE gives it
along the path and the SNR that its DEC curve needs.

The EXIT model's DEC curve can lie 0.9 dB left of the true one, and would then show an open tunnel
where density evolution stalls. So a verdict of DE is drawn with the MSE at which DE settles for
each SNR ρ of a Gaussian channel.
"""

from collections.abc import Sequence

import numpy as np

from ..codes.code import Code
from ..evolution.curves import code_curve
from ..evolution.dec_curve import DecCurve
from ..evolution.density import evolve_densities
from ..evolution.system import System
from ..model import Model
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.ese import required_snr
from ..theory.path_editing import path_through
from ..user import User
from .findings import Row, Trajectory
from .results import Tunnel, Verdict

# Where a curve is sampled, relative to the last SNR of the EXIT model's curve. Chosen by trial.
_OFFSETS_DB = (-25, -15, -9, -6, -4, -2.5, -1.5, -0.7, 0, 0.4, 1, 2, 4, 8)
_LARGEST_FALL = 0.06  # of the MSE between two points, unless they are within `_FINEST_DB`
_FINEST_DB = 0.02
_AGREEMENT_DB = 0.15  # between two thresholds, within which the curves look alike


class EvolvedCurves(Model):
    """For each user, the SNRs ρ and the MSEs at which density evolution settles there."""

    snr: tuple[Row, ...]
    mse: tuple[Row, ...]

    def by_user(self, scenario: Scenario, users: Sequence[int]) -> dict[int, DecCurve]:
        """The curves of those `users`, if these were evolved for `decoders_of` them."""
        decoders = _decoders(scenario, users)
        pairs = zip(self.snr, self.mse, strict=True)
        curves = [DecCurve(np.array(snr), np.array(mse)) for snr, mse in pairs]
        by_decoder = dict(zip(dict.fromkeys(decoders.values()), curves, strict=True))
        return {user: by_decoder[decoder] for user, decoder in decoders.items()}


def models_disagree(estimate: Verdict, evolution: Verdict) -> bool:
    """Whether the EXIT model's DEC curves could contradict the verdict of DE."""
    if estimate.threshold_db is None or evolution.threshold_db is None:
        return estimate.threshold_db != evolution.threshold_db
    is_far = abs(estimate.threshold_db - evolution.threshold_db) > _AGREEMENT_DB
    return is_far or estimate.decodes != evolution.decodes


def decoders_of(scenario: Scenario, users: Sequence[int]) -> Scenario | None:
    """One user for each distinct LDPC code and repetition among the `users`; `None` if none."""
    distinct = list(dict.fromkeys(_decoders(scenario, users).values()))
    return Scenario(snr_db=0, users=distinct) if distinct else None


def _decoders(scenario: Scenario, users: Sequence[int]) -> dict[int, User]:
    """The code and repetition, as a `User`, of each whose code has a threshold and a decoder."""
    codes = scenario.codes()
    return {
        user: User(power=1, code=codes[user], repeat=scenario.repeats[user])
        for user in users
        if codes[user].is_sharp and codes[user].has_decoder
    }


def evolved_curves(decoders: Scenario) -> EvolvedCurves:
    """The DEC curve of each user's code. Cost: about as much as its threshold by DE."""
    curves = list(map(_evolved_curve, decoders.codes(), decoders.repeats))
    snr, mse = zip(*curves, strict=True)
    return EvolvedCurves(snr=snr, mse=mse)


def _evolved_curve(code: Code, repeat: int) -> tuple[list[float], list[float]]:
    """Raise the SNR of a single user in steps, and halve each over which the MSE falls far."""
    alone = Scenario(snr_db=0, users=[User(power=1)])
    system = System.of(alone.channel(), [code], [repeat])
    estimate = code_curve(code, repeat)
    end_db = 10 * np.log10(estimate.snr[-1])
    waiting_db = [end_db + offset_db for offset_db in reversed(_OFFSETS_DB)]
    snr, mse = [0.0], [1.0]
    state, reached_db = None, waiting_db[-1]
    while waiting_db and mse[-1] > 0:
        snr_db = waiting_db[-1]
        history = evolve_densities(system, snr_db, state)
        settled = 0.0 if history.converged else min(float(history.mse[-1, 0]), mse[-1])
        if mse[-1] - settled > _LARGEST_FALL and snr_db - reached_db > _FINEST_DB:
            waiting_db.append((reached_db + snr_db) / 2)
        else:
            state, reached_db = history.state, waiting_db.pop()
            snr.append(10 ** (snr_db / 10))
            mse.append(settled)
    return snr, mse


def path_taken(trajectory: Trajectory) -> Floats:
    """The trajectory as a path. From where decoding stops, it runs straight to all zeros."""
    return path_through(np.array(trajectory.mse))


def tunnel(scenario: Scenario, user: int, curve: DecCurve | None = None) -> Tunnel:
    """The narrowest point of the user's tunnel, for a DEC `curve` or else the EXIT model's."""
    curve = curve or code_curve(scenario.codes()[user], scenario.repeats[user])
    snr = required_snr(scenario.channel(), scenario.vertices, user, curve.mse)
    width_db = 10 * np.log10(snr / np.maximum(curve.snr, 1e-30))
    narrowest = int(np.argmin(width_db))
    return Tunnel(width_db=width_db[narrowest], snr=snr[narrowest], mse=curve.mse[narrowest])
