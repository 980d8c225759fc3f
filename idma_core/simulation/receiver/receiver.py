"""Puts a receiver together from its parts, and runs its loop on some frames."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...codes.method import PRESENT, Method
from ...codes.realised import RealisedCode
from ...kernels.lanes import WIDTH
from ...kernels.memory import aligned_zeros
from ...receiver_settings import ReceiverSettings
from ...tables import entry_for
from ..media.fading import FadingGains
from ..media.medium import Medium
from ..transmitter import Transmission, Words
from .decoders.interface import DecoderSetting, MinSum
from .decoders.table import DECODERS
from .detectors.interface import Setting
from .estimators.known_gains import known_gains
from .estimators.table import ESTIMATORS
from .interleaving import DetectorOutput, Interleavers
from .loop import receive_frames
from .parts import NO_FEEDBACK, SOFT_FEEDBACK, Frames, Memory, Parts, Reception, Rules
from .progress import STALL_PASSES, STALL_PASSES_BY_CHECKS, Progress
from .signal import Floats32
from .table import RECEIVERS

# With more messages than this, reading them at random misses the cache, so they take 16 bits.
_LONG_GRAPH = 100_000
_MEASURED_PASSES = 31  # in which the error of the estimated gains is measured
_IDEAL = ReceiverSettings()


class DecoderBank:
    """Every layer's decoder and random interleaver. It serves one thread at a time.

    Layer i has the code `codes[code_of_layer[i]]`, and all layers send equally many bits. Layers
    with one code share a decoder: `handles[i]` is its address for the compiled loop, and `rows[i]`
    is the layer's row in its memory.
    """

    def __init__(
        self,
        codes: Sequence[RealisedCode],
        code_of_layer: Sequence[int],
        medium: Medium,
        rng: np.random.Generator,
        min_sum: MinSum | None = None,
    ) -> None:
        copies = [code.copies_by_place() for code in codes]
        if len({by_place.sum() for by_place in copies}) != 1:
            raise ValueError("every layer must send equally many bits")
        self.length = int(copies[0].sum())
        is_long = max(code.message_slots for code in codes) > _LONG_GRAPH
        decoders = [
            entry_for(DECODERS, code)(
                code,
                DecoderSetting(rows=code_of_layer.count(number), is_long=is_long, min_sum=min_sum),
            )
            for number, code in enumerate(codes)
        ]
        self.decoders = [decoders[number] for number in code_of_layer]
        self.handles = np.array([decoder.stages.handle for decoder in self.decoders])
        self.rows = np.array(
            [code_of_layer[:layer].count(number) for layer, number in enumerate(code_of_layer)]
        )
        self.edge_counts = np.array([decoder.edge_count for decoder in self.decoders])
        self.has_checks = self.edge_counts > 0
        by_layer = [copies[number] for number in code_of_layer]
        self.interleavers = Interleavers.for_medium(by_layer, self.has_checks.tolist(), medium, rng)


class Receiver:
    """A bank of decoders, with the estimator and the detector that the `settings` name.

    `noise` is the noise variance of a real sample. `method` is the version of how a seed becomes
    counts, by which the runs of earlier releases are repeated.
    """

    def __init__(
        self,
        bank: DecoderBank,
        medium: Medium,
        noise: float,
        settings: ReceiverSettings = _IDEAL,
        method: Method = PRESENT,
    ) -> None:
        kind, (layers, width) = RECEIVERS[settings.kind], bank.interleavers.place_of_symbol.shape
        self._bank, self._noise, self._samples = bank, float(noise), medium.sample_count(width)
        if isinstance(medium, FadingGains) and medium.pilots:
            self._estimator = ESTIMATORS[settings.estimation](medium, self._noise)
        else:
            self._estimator = known_gains(medium)
        is_layered = settings.schedule == "layered"
        # Without soft feedback, a layer has no news for the next.
        passes_on = is_layered and kind.feedback == SOFT_FEEDBACK
        setting = Setting(
            width, self._noise, is_layered=passes_on, may_round=not method.filters_in_float64
        )
        self._detector = kind.detector(medium, setting)
        self._rules = Rules(
            iterations=0,  # which `receive` is given
            inner=settings.inner,
            patience=STALL_PASSES_BY_CHECKS if method.iterates_all_layers else STALL_PASSES,
            is_layered=is_layered,
            feedback=kind.feedback,
            retires=not method.iterates_all_layers,
            ranks_by_summed_mse=method.ranks_by_summed_mse,
            refines_gains=self._estimator.refines and kind.feedback != NO_FEEDBACK,
        )
        self._parts = Parts(
            estimator=self._estimator.stages.handle,
            detector=self._detector.handle,
            decoders=bank.handles,
            decoder_rows=bank.rows,
            has_checks=bank.has_checks,
            interleavers=bank.interleavers,
        )
        self._memory = Memory(
            gains=aligned_zeros(medium.gain_count),
            estimation_noise=aligned_zeros(self._estimator.noisy_uses),
            means=aligned_zeros((layers, width)),
            is_cancelled=np.zeros(layers, bool),
            detected=DetectorOutput(
                aligned_zeros(width), aligned_zeros(width), aligned_zeros(width)
            ),
            beliefs=aligned_zeros(width + WIDTH),
            extrinsics=aligned_zeros((layers, width)),
            progress=Progress.of(layers),
        )

    @property
    def soft_symbols(self) -> Floats32:
        """The means [layer, symbol] of the last frame, if it has several layers.

        They come from one iteration more than that frame counts.
        """
        return self._memory.means

    def receive(
        self,
        sent: Transmission,
        iterations: int,
        patience: int | None = None,
        first_words: Words | None = None,
        measured_frames: int = 0,
    ) -> Reception:
        """Decode some frames.

        A frame that shows no progress for `patience` iterations is given up. `first_words` holds in
        bit 0 what the first frame sent, and serves only to measure that frame's MSE. Estimated
        gains are compared with the true ones in the first `measured_frames`.
        """
        count, (layers, width) = len(sent.samples), self._memory.means.shape
        if (
            sent.amplitudes.shape != (count, layers, width)
            or sent.samples.shape[1] != self._samples
        ):
            shapes = f"{sent.amplitudes.shape} and {sent.samples.shape}"
            raise ValueError(f"shapes {shapes} do not fit this receiver")
        is_measured = first_words is not None
        is_genie = self._estimator.noisy_uses == 0
        true_gains = sent.true_gains[: 0 if is_genie else measured_frames]
        frames = Frames(
            samples=sent.samples,
            observed=self._estimator.observe(sent),
            amplitudes=sent.amplitudes,
            noise=self._noise,
            first_sent=self._symbols_of(first_words),
            true_gains=true_gains,
        )
        out = Reception(
            decisions=np.zeros((count, layers, width // WIDTH), np.uint8),
            iterations=np.empty(count, np.int64),
            detector_passes=np.zeros(count, np.int64),
            decoder_iterations=np.empty((count, layers), np.int64),
            clear=np.empty(count, bool),
            mse=np.empty((iterations + 1 if is_measured else 0, layers)),
            gain_errors=np.full((len(true_gains), min(iterations + 1, _MEASURED_PASSES)), np.nan),
        )
        rules = self._rules._replace(
            iterations=iterations, patience=patience or self._rules.patience
        )
        receive_frames(self._parts, rules, self._memory, frames, out)
        for before, errors in pairwise(out.gain_errors.T):  # an estimate holds until the next
            np.copyto(errors, before, where=np.isnan(errors))
        return out._replace(mse=out.mse[: out.iterations[0] + 1]) if is_measured else out

    def _symbols_of(self, words: Words | None) -> Floats32:
        """Each layer's symbols ±1 in the frame that bit 0 of the words holds; no rows without."""
        place_of_symbol, length = self._bank.interleavers.place_of_symbol, self._bank.length
        if words is None:
            return np.zeros((0, place_of_symbol.shape[1]), np.float32)
        symbols = np.zeros(place_of_symbol.shape, np.float32)
        for layer, places in enumerate(place_of_symbol[:, :length]):
            symbols[layer, :length] = np.where(words[layer, places] & 1, np.int8(-1), np.int8(1))
        return symbols
