"""What a link holds: the scenario, one to compare, pinned paths, overlaid curves, and the view.

A scenario is the system under study: its users, codes, channel, sum SNR and path. The path is the
polyline that the users' MSEs follow from all ones to all zeros. The MSE field plots it in the plane
of two users' MSEs.
"""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from dash.exceptions import PreventUpdate
from pydantic import Field, field_validator, model_validator

from idma_core import Scenario, load_preset
from idma_core.crowds import as_rows, crowds
from idma_core.formats import BerCurve
from idma_core.jobs import local_store
from idma_core.links import pack_link, unpack_link
from idma_core.model import Count, Model, Number
from idma_core.plotting.error_rates import Style
from idma_core.presets import PRESETS
from idma_core.simulation import Target
from idma_core.snr_units import SnrUnit, offset_db
from idma_core.theory import Floats, check_path, gaussian_rates

from .sweep_form import SweepForm, ready_made_for

MAX_PINS = 4  # paths that are kept in the plots for comparison
MAX_OVERLAYS = 12  # error-rate curves from files
USERS_SHOWN = 6  # rows on one page of a table of users

Index = Annotated[Count, Field(ge=0)]


class View(Model):
    """Choices that change what is drawn, and no result."""

    power_unit: Literal["linear", "db"] = "linear"
    snr_unit: SnrUnit = "snr"  # in which SNRs are typed
    listing: Literal["crowds", "each"] = "crowds"  # with "crowds", equal users share a table row
    user_page: Index = 0
    vertex_page: Index = 0
    axes: tuple[Index, Index] = (0, 1)  # the users that span the plot of the MSE field
    tool: Literal["move", "sketch"] = "move"
    overview: Literal["cube", "profile"] = "cube"
    region: Literal["face", "polytope", "bars"] = "face"
    perspective: Literal["edge", "node"] = "edge"
    interference: Literal["gaussian", "true"] = "gaussian"
    tunnel_path: Literal["taken", "drawn"] = "taken"  # the path decoding takes, or the scenario's
    target: Target = Target()
    plot: Style = Style()
    baselines: bool = False  # whether the capacity region shows TDMA, and interference as noise
    # The cards that fill the screen in the projector view.
    projector: Annotated[tuple[Annotated[str, Field(max_length=40)], ...], Field(max_length=2)] = ()
    sweep: SweepForm | None = None  # on Plan; by default the first that is ready-made
    most_users: Annotated[Count, Field(ge=2, le=256)] = 32  # of the load chart
    seed: Annotated[Count, Field(ge=0, lt=2**53)] = 0  # of the last Rayleigh draw
    loss: Annotated[Number, Field(gt=0, le=1000)] = 0.05  # of sum rate, that layers may leave
    # The numbers of users that get a curve in the plot of the sum rate of equal users.
    equal_users: Annotated[
        tuple[Annotated[Count, Field(ge=1, le=1_000_000)], ...], Field(min_length=1, max_length=8)
    ] = (1, 2, 4, 8, 32, 128)


class Workspace(Model):
    """All the state of a browser tab. Each of the `pins` is a path: a tuple of vertices.

    `before` is the scenario that a design, an allocation or some advice has just replaced.
    """

    scenario: Scenario
    pins: Annotated[tuple[tuple[tuple[Number, ...], ...], ...], Field(max_length=MAX_PINS)] = ()
    overlays: Annotated[tuple[BerCurve, ...], Field(max_length=MAX_OVERLAYS)] = ()
    view: View = View()
    compared: Scenario | None = None
    before: Scenario | None = None

    @field_validator("scenario", mode="before")
    @classmethod
    def _resolve_scenario(cls, scenario: object) -> Scenario:
        return scenario if isinstance(scenario, Scenario) else read_scenario(scenario or {})

    @field_validator("compared", "before", mode="before")
    @classmethod
    def _resolve_other(cls, other: object) -> Scenario | None:
        return other if other is None or isinstance(other, Scenario) else read_scenario(other)

    @model_validator(mode="after")
    def _check_pins(self) -> Self:
        for pin in self.pins:
            check_path(pin, len(self.scenario.users))
        return self

    @cached_property
    def rows(self) -> list[range]:
        """The users of each table row. Equal users share a row, unless the view lists each."""
        if self.view.listing == "crowds":
            return crowds(self.scenario)
        return as_rows(range(len(self.scenario.users)))

    @property
    def snr_offset_db(self) -> float:
        """The dB to add to a sum SNR to state it in the view's unit, such as Eb/N0."""
        return offset_db(self.scenario, self.view.snr_unit)

    @property
    def sweep_form(self) -> SweepForm | None:
        """The sweep on show, or `None` for the load chart."""
        return self.view.sweep or next(iter(ready_made_for(self.scenario).values())).form

    @property
    def row_page(self) -> range:
        """The indices of the `rows` on the page that the view has chosen."""
        return page_range(self.view.user_page, USERS_SHOWN, len(self.rows))

    @property
    def shown_rows(self) -> list[range]:
        """The rows that per-user tables and panels list."""
        return [self.rows[i] for i in self.row_page]

    @property
    def shown_users(self) -> list[int]:
        """The first user of each of the `shown_rows`."""
        return [row.start for row in self.shown_rows]

    @property
    def pin_rates(self) -> list[Floats]:
        """The users' achievable rates with Gaussian symbols, along each pinned path."""
        return [gaussian_rates(self.scenario.channel(), np.array(pin)) for pin in self.pins]

    @property
    def field_axes(self) -> tuple[int, int]:
        """The two users that span the plot of the MSE field."""
        x, y = self.view.axes
        return (x, y) if x != y and max(x, y) < len(self.scenario.users) else (0, 1)

    def to_json(self) -> dict[str, Any]:
        """The workspace as JSON. Large matrices stay on the server, and appear by their hash."""
        matrices = local_store().matrices
        by_field = {"scenario": self.scenario, "compared": self.compared, "before": self.before}
        scenarios = {key: matrices.by_reference(own) for key, own in by_field.items() if own}
        return scenarios | self.model_dump(mode="json", exclude=set(by_field))


def page_range(page: int, page_size: int, total: int) -> range:
    """The indices on one page of `total` items. A page past the end gives the last page."""
    last_page = (total - 1) // page_size
    first = min(page, last_page) * page_size
    return range(first, min(first + page_size, total))


def read_workspace(data: object) -> Workspace:
    """The workspace in the `workspace` store. Ends the callback while that is still empty."""
    if data is None:
        raise PreventUpdate
    return Workspace.parse(data)


def read_scenario(data: object) -> Scenario:
    """The scenario in the `scenario` store. Ends the callback while that is still empty."""
    if data is None:
        raise PreventUpdate
    return local_store().matrices.resolve(data)


def encode_link(workspace: Workspace) -> str:
    """The URL fragment for a workspace: `preset=NAME`, or its packed JSON."""
    for name in PRESETS:
        preset = load_preset(name)
        if workspace.scenario.name == preset.name and workspace == Workspace(scenario=preset):
            return f"preset={name}"
    return pack_link(workspace.to_json())


def decode_link(link: str) -> Workspace:
    """The workspace in a URL fragment. An empty one is the first preset."""
    kind, _, payload = link.partition("=")
    if not link or kind == "preset":
        return Workspace(scenario=load_preset(payload or PRESETS[0]))
    return Workspace.parse(unpack_link(link))
