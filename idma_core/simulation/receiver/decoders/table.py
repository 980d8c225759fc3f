"""The table of the decoders, by the kind of realised code."""

from ....codes.encoding.realised_graph import RealisedGraph
from ....codes.encoding.realised_trellis import RealisedTrellis
from .bcjr import bcjr
from .interface import DecoderBuilder
from .message_passing import ldpc_decoder

DECODERS: dict[type, DecoderBuilder] = {
    RealisedGraph: ldpc_decoder,
    RealisedTrellis: bcjr,
}
