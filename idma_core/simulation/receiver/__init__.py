"""The iterative multi-user receiver: estimator, detector and decoders in one loop."""
