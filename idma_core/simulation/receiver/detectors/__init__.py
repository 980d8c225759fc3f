"""Multi-user detectors, which turn the samples and the decoders' soft symbols into LLRs."""
