// Mouse, touch and pen on the plots. A gesture turns the pointer's position into an edit:
// previewed while it moves, and committed on release. `layout.meta.drag` names the gesture.
(() => {
  const DOUBLE_TAP_MS = 400;
  let drag = null; // the gesture under way, with the edit `action` that it would commit
  let lastTap = { at: -Infinity };

  // Converts between a plot's data and pixels of the window. `holds` tells if a pixel is on the axes' area.
  function frame(plot) {
    const { xaxis, yaxis } = plot._fullLayout;
    const box = plot.getBoundingClientRect();
    const scale = box.width / plot.offsetWidth; // the projector view enlarges it
    const [left, top] = [box.left + scale * xaxis._offset, box.top + scale * yaxis._offset];
    return {
      toPixels: ([x, y]) => [left + scale * xaxis.l2p(x), top + scale * yaxis.l2p(y)],
      toData: ([x, y]) => [xaxis.p2l((x - left) / scale), yaxis.p2l((y - top) / scale)],
      holds: ([x, y]) =>
        x > left - 8 && x < left + scale * xaxis._length + 8 && y > top - 8 && y < top + scale * yaxis._length + 8,
    };
  }

  // The inner vertex under the pointer, or else the nearest point of any curve.
  function pick(curves, [x, y], reach) {
    let vertex = { distance: reach };
    let segment = { distance: Infinity };
    curves.forEach((points, curve) => points.slice(1).forEach(([bx, by], i) => {
      const [ax, ay] = points[i];
      const distance = Math.hypot(x - bx, y - by);
      if (i + 2 < points.length && distance < vertex.distance) {
        vertex = { distance, curve, index: i + 1 };
      }
      const [dx, dy] = [bx - ax, by - ay];
      const along = ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1);
      const split = Math.min(1, Math.max(0, along));
      const gap = Math.hypot(x - ax - split * dx, y - ay - split * dy);
      if (gap < segment.distance) segment = { distance: gap, curve, index: i + 1, split };
    }));
    return vertex.index ? vertex : segment;
  }

  // Each returns { edit(position), vertex? }, or nothing if the press misses.
  const gestures = {
    field({ users, vertices }, axes, at, reach) {
      if (idma.workspace.view.tool === "sketch") {
        const stroke = [];
        const edit = (position) => {
          if (stroke.length < 5000) stroke.push(position);
          return { op: "sketch", stroke };
        };
        return { edit, needsMotion: true };
      }
      const { index, split } = pick([vertices.map(axes.toPixels)], at, reach);
      const edit = ([x, y]) => ({ op: "drag_vertex", index, split, to: { [users[0]]: x, [users[1]]: y } });
      return { edit, vertex: split === undefined && index };
    },
    profile({ users, vertices }, axes, at, reach) {
      const curves = users.map((_, u) => vertices.map((v, i) => axes.toPixels([i / (vertices.length - 1), v[u]])));
      const { index, split, curve, distance } = pick(curves, at, reach);
      if (distance > reach) return null;
      const edit = ([, y]) => ({ op: "drag_vertex", index, split, to: { [users[curve]]: y } });
      return { edit, vertex: split === undefined && index };
    },
    rates: ({ basis: [across, up] }) => ({
      edit: ([x, y]) => ({ op: "drag_rates", rates: across.map((a, k) => a * x + up[k] * y) }),
    }),
    bars({ count }, axes, at) {
      const user = Math.min(count, Math.max(1, Math.round(axes.toData(at)[0]))) - 1;
      return { edit: ([, rate]) => ({ op: "drag_bar", user, rate }) };
    },
  };

  // A finger drags only what has a handle, or sketches. Anywhere else it taps, or scrolls the page.
  function isOnHandle(plot, axes, [x, y], reach) {
    const isNear = ([a, b]) => Math.hypot(a - x, b - y) < reach;
    const handles = plot.data.filter(({ uid, mode }) => uid?.startsWith("live") && mode === "markers");
    return handles.some((trace) => trace.x.some((across, i) => isNear(axes.toPixels([across, trace.y[i]]))));
  }

  // The gesture that a press at this event would start, or null. Unless it is `held`, moving ends it.
  function gestureAt(event) {
    const plot = event.target.closest?.(".explore .js-plotly-plot");
    const meta = plot?.layout?.meta;
    if (!meta?.drag) return null;
    const [axes, at] = [frame(plot), [event.clientX, event.clientY]];
    const reach = event.pointerType === "mouse" ? 14 : 26;
    const gesture = axes.holds(at) && gestures[meta.drag](meta, axes, at, reach);
    if (!gesture) return null;
    const held = event.pointerType !== "touch" || gesture.needsMotion || isOnHandle(plot, axes, at, reach);
    return { ...gesture, plot, axes, held, start: at };
  }

  // One request is in flight at a time; the newest position goes out when it returns.
  async function preview(thisDrag) {
    if (thisDrag.busy) return;
    thisDrag.busy = true;
    while (drag === thisDrag && thisDrag.sent !== thisDrag.action) {
      thisDrag.sent = thisDrag.action;
      const reply = await idma.post("preview", thisDrag.action);
      if (drag === thisDrag && reply.traces) idma.live.draw(reply);
    }
    thisDrag.busy = false;
  }

  (window.idma ??= {}).plotFrame = frame;

  const remove = (index) => idma.edit({ op: "remove_vertex", index });

  document.addEventListener("pointerdown", (event) => {
    const gesture = !drag && event.isPrimary && event.button === 0 && gestureAt(event);
    if (!gesture) return;
    event.preventDefault();
    document.activeElement?.blur();
    gesture.plot.setPointerCapture(event.pointerId);
    idma.live.held = true;
    drag = { ...gesture, action: gesture.edit(gesture.axes.toData(gesture.start)), moved: false };
  }, true);

  document.addEventListener("pointermove", (event) => {
    if (!drag) {
      const plot = event.target.closest?.(".explore .js-plotly-plot");
      const gesture = plot && gestureAt(event);
      if (plot) plot.dataset.cursor = !gesture ? "" : gesture.vertex ? "grab" : "aim";
      return;
    }
    if (!event.isPrimary) return;
    const at = [event.clientX, event.clientY];
    drag.moved ||= Math.hypot(at[0] - drag.start[0], at[1] - drag.start[1]) > (drag.held ? 3 : 10);
    if (!drag.moved) return;
    if (!drag.held) return abandon();
    drag.action = drag.edit(drag.axes.toData(at));
    preview(drag);
  });

  document.addEventListener("pointerup", (event) => {
    if (!drag || !event.isPrimary) return;
    const { action, moved, vertex, needsMotion } = drag;
    drag = null;
    idma.live.held = false;
    if (moved || !(vertex || needsMotion)) return idma.edit(action).then((done) => done || idma.live.clear());
    idma.live.caughtUp();
    const isDoubleTap = vertex && vertex === lastTap.vertex && event.timeStamp - lastTap.at < DOUBLE_TAP_MS;
    lastTap = { vertex, at: isDoubleTap ? -Infinity : event.timeStamp };
    if (isDoubleTap) remove(vertex);
  });

  function abandon() {
    if (!drag) return;
    drag = null;
    idma.live.held = false;
    idma.live.clear();
  }
  document.addEventListener("touchstart", (event) => drag?.held && event.preventDefault(), { passive: false, capture: true });
  document.addEventListener("pointercancel", abandon);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && abandon());

  document.addEventListener("contextmenu", (event) => {
    const gesture = gestureAt(event);
    if (gesture) event.preventDefault();
    if (gesture?.vertex && !drag) remove(gesture.vertex);
  });
})();
