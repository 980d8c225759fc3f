// Draws a drag's previews. Plotly needs several frames to redraw four plots, so the traces that
// move are hidden, and drawn on a plain SVG over each plot until Plotly has the final state.
(() => {
  const LINGER_MS = 150;
  let overlay = null; // { layers, table } while previews are on show
  let timer = null;

  const element = (name, attributes) => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    return node;
  };

  // A function from a trace's data to pixels in its plot, or nothing while the plot is not drawn.
  function pixelMapper({ _fullLayout: layout }, trace) {
    if (trace.z) {
      const { glplot, dataScale } = layout.scene?._scene ?? {};
      if (!glplot?.cameraParams) return null;
      const { model, view, projection } = glplot.cameraParams;
      const times = (v, m) => [0, 1, 2, 3].map((i) => v.reduce((sum, x, j) => sum + m[4 * j + i] * x, 0));
      return (...point) => {
        const [x, y, , w] = [model, view, projection].reduce(times, [...point.map((c, i) => c * dataScale[i]), 1]);
        return [(1 + x / w) * layout.width / 2, (1 - y / w) * layout.height / 2];
      };
    }
    const [across, up] = ["x", "y"].map((name) => layout[(trace[`${name}axis`] ?? name).replace(name, `${name}axis`)]);
    return across && up && ((x, y) => [across._offset + across.c2p(x), up._offset + up.c2p(y)]);
  }

  // The SVG elements that stand in for a trace.
  function shapes(plot, trace) {
    const place = pixelMapper(plot, trace);
    if (!place) return [];
    const points = trace.x.map((x, i) => trace.y[i] === null ? null : place(x, trace.y[i], trace.z?.[i]));
    if (trace.type === "bar") {
      const [[left, floor], [right]] = [place(0, 0), place(trace.width, 0)];
      return points.map(([x, y], i) => element("rect", {
        x: x - (right - left) / 2, y, width: right - left, height: Math.max(floor - y, 0), fill: trace.marker.color[i],
      }));
    }
    if (trace.mode === "markers") {
      const { size, color } = trace.marker;
      return points.map(([cx, cy]) => element("circle", { cx, cy, r: trace.z ? size : size / 2, fill: color }));
    }
    const d = points.map((point, i) => point ? `${points[i - 1] ? "L" : "M"}${point}` : "").join("");
    if (trace.fill) return [element("path", { d: `${d}V${place(1, 0)[1]}H${points[0][0]}Z`, fill: trace.fillcolor })];
    const width = trace.z ? trace.line.width / 2 : trace.line.width;
    return [element("path", { d, fill: "none", stroke: trace.line.color, "stroke-width": width })];
  }

  // Starts the overlay, with a copy of the table of rates.
  function begin() {
    const original = document.getElementById("rate-table");
    const table = Object.assign(original.cloneNode(true), { id: "live-table" });
    original.after(table);
    document.body.classList.add("live");
    return { layers: {}, table };
  }

  // Draws a reply of the route `preview`.
  function draw({ traces, cells, shares }) {
    clearTimeout(timer);
    if (!document.getElementById("rate-table")) return;
    overlay ??= begin();
    for (const [id, plotTraces] of Object.entries(traces)) {
      const plot = document.querySelector(`#${id} .js-plotly-plot`);
      if (!plot?._fullLayout) continue;
      overlay.layers[id] ??= plot.closest(".plot").appendChild(element("svg", { class: "live-layer", id: `${id}-live` }));
      overlay.layers[id].replaceChildren(...plotTraces.flatMap((trace) => shapes(plot, trace)));
    }
    const texts = cells.flat();
    overlay.table.querySelectorAll("td").forEach((cell, i) => (cell.textContent = texts[i]));
    overlay.table.querySelector(".sum-bar div").style.background = shares;
  }

  function clear() {
    if (!overlay) return;
    for (const part of [overlay.table, ...Object.values(overlay.layers)]) part.remove();
    document.body.classList.remove("live");
    overlay = null;
  }

  // Removes the overlay shortly, unless a pointer is down. Dash calls it when it has drawn an edit.
  function caughtUp() {
    clearTimeout(timer);
    timer = setTimeout(() => live.held || clear(), LINGER_MS);
  }

  // `held` is true while a pointer is down.
  const live = ((window.idma ??= {}).live = { draw, clear, caughtUp, held: false });
})();
