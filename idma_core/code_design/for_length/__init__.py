"""Design for a frame length: candidates of several families, judged by simulation.

`contest` is the record of trials that both goals share. The goals are `highest_rates` and
`lowest_snr`. `candidates` builds the codes, and `constants` is the table of tuned numbers.
"""
