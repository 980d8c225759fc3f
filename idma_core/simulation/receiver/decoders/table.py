"""The table of the decoders, by the kind of realised code."""

from ....codes.encoding.realised_graph import RealisedGraph
from ....codes.encoding.realised_trellis import RealisedTrellis
from .bcjr import bcjr
from .interface import DecoderBuilder
from .sum_product import sum_product

DECODERS: dict[type, DecoderBuilder] = {
    RealisedGraph: sum_product,
    RealisedTrellis: bcjr,
}
