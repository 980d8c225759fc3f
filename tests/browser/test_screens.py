"""Phones, tablets, small laptops and projectors, and the glossary on each."""

import pytest
from playwright.sync_api import expect

from idma_core import Scenario, User
from tests.browser.plots import assert_accessible, open_explore, pixels, trace, wait_for_trace

FADING = Scenario(
    snr_db=6,
    fading={"model": "rayleigh", "coherence": "frame", "receive_antennas": 2},
    users=[User(power=1, code="5g k=160 n=1728")] * 12,
)


def swipe(page, start, end):
    touch = page.context.new_cdp_session(page)
    for i in range(7):
        x, y = (a + (b - a) * i / 6 for a, b in zip(start, end, strict=True))
        event = {"type": "touchMove" if i else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        touch.send("Input.dispatchTouchEvent", event)
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_the_first_screen_fits_a_small_laptop(visitor):
    visitor.set_viewport_size({"width": 1024, "height": 768})
    open_explore(visitor)
    for part in ("#field-plot", "#region-plot", "#rate-table tfoot"):
        expect(visitor.locator(part)).to_be_in_viewport(ratio=1)


@pytest.mark.long
def test_a_phone_shows_every_page_and_a_swipe_scrolls(visitor):
    visitor.set_viewport_size({"width": 375, "height": 667})
    open_explore(visitor)
    for name in ("Learn", "Copy link"):
        expect(visitor.locator("header").get_by_text(name)).to_be_in_viewport(ratio=1)
    x, y = pixels(visitor, "field-plot", 0.2, 0.7)
    swipe(visitor, (x, y), (x, y - 150))
    visitor.wait_for_function("scrollY > 50")
    visitor.get_by_role("button", name="Scenario").tap()
    expect(visitor.locator("#snr")).to_be_visible()
    assert len(trace(visitor, "field-plot", "path")["x"]) == 3
    ready = {"Match": "#code-0", "Simulate": "#queue-run", "Plan": "#allocate", "Learn": ".words"}
    for name, part in ready.items():
        visitor.get_by_role("link", name=name, exact=True).tap()
        visitor.wait_for_selector(part)
        assert visitor.evaluate("document.documentElement.scrollWidth") <= 375, name
    visitor.goto("/learn?lesson=tunnel")
    expect(visitor.locator(".learn > nav .current")).to_be_in_viewport(ratio=1)


@pytest.mark.long
def test_a_finger_taps_in_a_vertex_and_drags_it(visitor):
    open_explore(visitor)
    visitor.touchscreen.tap(*pixels(visitor, "field-plot", 0.8, 0.7))
    wait_for_trace(visitor, "field-plot", "path", "t.x.length === 4")
    swipe(visitor, pixels(visitor, "field-plot", 0.8, 0.7), pixels(visitor, "field-plot", 0.9, 0.4))
    wait_for_trace(visitor, "field-plot", "path", "Math.abs(t.y[1] - 0.4) < 0.02")


@pytest.mark.long
def test_the_projector_view_is_large_live_and_in_the_link(visitor):
    open_explore(visitor)
    visitor.get_by_role("button", name="Projector").click()
    visitor.get_by_role("checkbox", name="Capacity region").check()
    assert_accessible(visitor)
    visitor.get_by_role("button", name="Show", exact=True).click()
    visitor.wait_for_url("**#s1=*")
    visitor.reload()
    wait_for_trace(visitor, "field-plot", "path")
    expect(visitor.locator("#exit-plot")).to_be_hidden()
    assert visitor.locator("#field-plot").bounding_box()["height"] > 500
    visitor.get_by_role("slider", name="Sum SNR").press("ArrowRight")
    expect(visitor.locator("#snr")).to_have_value("0.1")
    visitor.locator("#field-plot .tracelive-path-1 .point").hover(force=True)
    visitor.mouse.down()
    visitor.mouse.move(300, 300, steps=3)
    visitor.mouse.up()
    wait_for_trace(visitor, "field-plot", "path", "t.x.length === 3 && t.y[1] > 0.5")
    moved = visitor.locator("#field-plot .tracelive-path-1 .point").bounding_box()
    assert moved["x"] + moved["width"] / 2 == pytest.approx(300, abs=4)
    visitor.keyboard.press("Escape")
    expect(visitor.locator("#exit-plot")).to_be_visible()


def test_a_term_explains_itself_on_hover_focus_and_tap(visitor):
    open_explore(visitor)
    for how in ("hover", "focus", "tap"):
        getattr(visitor.locator("#exit-hint").get_by_text("ESE curve"), how)()
        expect(visitor.get_by_role("tooltip")).to_contain_text("elementary signal estimator")
        visitor.keyboard.press("Escape")
        expect(visitor.get_by_role("tooltip")).to_be_hidden()


@pytest.mark.parametrize(
    ("path", "ready", "plot", "least_height", "controls_of_0_2"),
    [
        ("/", "#rate-table table", "field-plot", 450, 20),
        ("/match", "#code-0", "tunnel-plot", 300, 34 - 2),  # two buttons of advice may follow
        ("/simulate", "#plot-style button", "ber-plot", 420, 34),
        ("/plan", "#most_users", "load-plot", 420, 21 - 2),  # and two that open a point
        ("/plan#preset=mimo", "#sweep-values", "sweep-plot", 420, 29),
        (FADING.link("/plan"), "#sweep-values", "sweep-plot", 420, 23),
    ],
    ids=["explore", "match", "simulate", "plan", "plan-mimo", "plan-fading"],
)
def test_the_first_screen_has_a_large_plot_and_no_more_controls_than_release_0_2(
    visitor, path, ready, plot, least_height, controls_of_0_2
):
    visitor.goto(path)
    visitor.wait_for_selector(ready)
    visitor.wait_for_selector("#user-count")
    expect(visitor.locator(f"#{plot}")).to_be_in_viewport(ratio=1)
    assert visitor.locator(f"#{plot}").bounding_box()["height"] >= least_height
    controls = ":is(button, input, select, summary, [role=slider])"
    later = ":not(#skip, #advice *, #load-status *, #users-that-fit *)"
    in_sight = "all => all.filter(one => one.getBoundingClientRect().top < innerHeight).length"
    shown = visitor.locator(controls + later).filter(visible=True)
    assert shown.evaluate_all(in_sight) <= controls_of_0_2
