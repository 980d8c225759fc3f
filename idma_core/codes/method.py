"""The versions of the method that turns a seed into graphs, interleavers and frames.

A run records its version as the setting `graphs`, and is resumed, extended and exported with it.
Add a version, and keep the earlier ones, whenever a seed would give other counts.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Method:
    """Each field marks a way in which an earlier version differs from the present one."""

    # An ensemble's graph has no cycle of degree-2 nodes at all.
    draws_forests: bool = False
    # Fixed complex gains at one antenna are replaced by their magnitudes.
    drops_phases: bool = False
    # Sorts are unstable, and some gains are rounded by numpy's SIMD code or by BLAS, so AVX-512,
    # AVX2 and ARM each give their own run.
    depends_on_processor: bool = False
    # The 5G base graph is chosen as if k held no CRC, which is wrong for some k up to 3,840.
    ignores_5g_crc: bool = False
    # Under fading, a QPSK frame is spread over up to seven channel uses more than it has.
    pads_fading_frames: bool = False
    # A layer that meets its checks is iterated on, and only failed checks show a frame to stall.
    iterates_all_layers: bool = False
    # SIC ranks the layers without checks by their summed MSE, and they wait for no other layer.
    ranks_by_summed_mse: bool = False
    # The LMMSE filter works in float64 at every SNR.
    filters_in_float64: bool = False
    # The bits of a 5G or Wi-Fi code are reordered in the decoder's memory, like any graph's.
    scatters_circulants: bool = False
    # No pilots can be sent.
    has_no_pilots: bool = False


PRESENT = Method()
_RELEASE_0_2 = Method(
    depends_on_processor=True,
    ignores_5g_crc=True,
    pads_fading_frames=True,
    iterates_all_layers=True,
    ranks_by_summed_mse=True,
    filters_in_float64=True,
    scatters_circulants=True,
    has_no_pilots=True,
)
_RELEASE_0_1 = replace(_RELEASE_0_2, draws_forests=True, drops_phases=True)

METHODS = {1: _RELEASE_0_1, 2: _RELEASE_0_2, 3: PRESENT}
GRAPHS_VERSION = max(METHODS)
