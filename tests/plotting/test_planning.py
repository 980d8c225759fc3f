import pytest

from idma_core.plotting.planning import load_figure


def test_the_load_charts_axis_follows_a_point_at_exactly_0_db():
    def x_range(allocated_db):
        row = {"users": 1, "sum_rate": 0.1, "limit_db": -1.4, "powers_db": [0]}
        figure = load_figure([row | {"allocated_db": allocated_db}], sum_rate=0.1)
        return figure["layout"]["xaxis"]["range"]

    assert x_range(0.0) == pytest.approx(x_range(1e-9))
