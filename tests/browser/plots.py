"""Reading and touching Plotly plots from a browser test."""

import re

from axe_playwright_python.sync_playwright import Axe

COMPILING = 180_000  # ms that the first result may take
LONG_JOB = 900_000  # ms for a job of a CPU minute or two, which a busy machine stretches
_POLLING = 150  # ms. By default the browser would draw every frame, only to look again
_PLOT = "document.querySelector(`#${id} .js-plotly-plot`)"


def open_explore(page, preset="two-users"):
    page.goto(f"/#preset={preset}")
    page.wait_for_selector("#rate-table table")
    wait_for_trace(page, "region-plot", "achieved")


def wait_for_trace(page, plot, name, condition="true"):
    """Wait until the named trace is drawn and `condition`, JavaScript about it as `t`, holds."""
    pattern = name.pattern if isinstance(name, re.Pattern) else None
    is_named = "(pattern ? RegExp(pattern).test(t.name) : t.name === name)"
    found = f"{_PLOT}?._fullData && {_PLOT}.data.some(t => {is_named} && ({condition}))"
    arguments = [plot, None if pattern else name, pattern]
    script = f"([id, name, pattern]) => {found}"
    page.wait_for_function(script, arg=arguments, timeout=COMPILING, polling=_POLLING)


def found_in(page, selector, pattern):
    """Wait until an element's text matches, and return the pattern's group from that same text."""
    script = "([css, pattern]) => document.querySelector(css)?.innerText.match(pattern)?.[1]"
    found = page.wait_for_function(
        script, arg=[selector, pattern], timeout=COMPILING, polling=_POLLING
    )
    return found.json_value()


def trace(page, plot, name):
    script = f"([id, name]) => {_PLOT}.data.find(t => t.name === name)"
    return page.evaluate(script, [plot, name])


def pixels(page, plot, x, y):
    script = f"""([id, x, y]) => {{
        const box = {_PLOT}.getBoundingClientRect(), {{xaxis, yaxis}} = {_PLOT}._fullLayout;
        return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
    }}"""
    return page.evaluate(script, [plot, x, y])


def drag(page, plot, *points, release=True):
    page.mouse.move(*pixels(page, plot, *points[0]))
    page.mouse.down()
    for point in points[1:]:
        page.mouse.move(*pixels(page, plot, *point), steps=4)
    if release:
        page.mouse.up()


def type_into(page, field, text):
    page.fill(f"#{field}", text)
    page.keyboard.press("Enter")


def upload(page, button, file, row=0):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=re.compile(f"^{button}")).nth(row).click()
    chooser.value.set_files(file)


def downloaded(page, action):
    """The file that `action` makes the page hand over."""
    with page.expect_download() as download:
        action()
    return download.value.path()


def exported(page, plot, form=None):
    """In the form that the dialog offers first, if none is given."""
    page.locator(f".card:has(#{plot}) button.export").click()
    if page.locator("dialog input[name=plot]").count():
        title = page.locator(f"[data-plot={plot}]").get_attribute("data-title")
        page.get_by_role("dialog").get_by_label(title).check()
    if form:
        page.locator(f"dialog input[value={form}]").check()
    return downloaded(page, page.get_by_role("dialog").get_by_role("button", name="Save").click)


def open_preset(page, name):
    page.get_by_role("button", name="Examples").click()
    page.locator(f"#gallery button[value='{name}']").click()


def assert_accessible(page):
    options = {"resultTypes": ["violations"], "preload": False}  # it would fetch the styles again
    found = Axe().run(page, options=options).response["violations"]
    serious = [v for v in found if v["impact"] in ("serious", "critical")]
    assert [(v["id"], [n["html"] for n in v["nodes"]]) for v in serious] == [], page.url


def settle(page):
    """Until nothing is faded as out of date, which axe would take for poor contrast."""
    page.wait_for_function("!document.querySelector('[data-stale], [data-editing]')")
    page.wait_for_timeout(400)
