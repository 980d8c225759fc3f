"""Design for a frame length: candidate codes with fixed matrices, which simulation judges."""
