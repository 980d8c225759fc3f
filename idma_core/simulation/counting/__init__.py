"""From the outcomes of frames to error rates, their intervals and a results file."""
