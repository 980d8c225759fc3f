"""The search for the SNR at which codes meet a target error rate."""
