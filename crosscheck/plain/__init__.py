"""A slow float64 link, receiver and capacity, written from the maths.

Nothing here imports `idma_core`. Scenarios come as the JSON of a scenario file.
"""
