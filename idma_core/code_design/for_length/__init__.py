"""Design for a frame length: candidates of several families, judged by simulation.

`contest` is the record of trials that all goals share. The goals are `highest_rates`, `lowest_snr`
and `kept_rates`. `candidates` builds the codes, and `constants` is the table of tuned numbers.
"""
