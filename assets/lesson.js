// A lesson's slider follows its Play button, and a drag of the path in its plot.
(() => {
  const STEP_MS = 650;
  const slide = (value) => window.dash_clientside.set_props("lesson-slider", { value });
  const position = () => +document.querySelector("#lesson-slider [role=slider]").ariaValueNow;
  let playing = null; // the button, while it plays
  let timer = null;

  function stop() {
    clearTimeout(timer);
    if (playing) playing.textContent = "Play";
    playing = null;
  }

  function advance() {
    if (!playing?.isConnected || position() >= +playing.dataset.last) return stop();
    slide(position() + 1);
    timer = setTimeout(advance, STEP_MS);
  }

  function play(button) {
    (playing = button).textContent = "Pause";
    if (position() >= +button.dataset.last) slide(0);
    timer = setTimeout(advance, 2 * STEP_MS);
  }

  const started = new WeakSet();
  // Starts a lesson that plays by itself, once its first frame has been simulated.
  (window.idma ??= {}).lessonDrawn = () => {
    const button = document.querySelector('#lesson-play[data-starts="True"]');
    const isReady = document.getElementById("lesson-reading")?.textContent.startsWith("After");
    if (!button || !isReady || started.has(button) || matchMedia("(prefers-reduced-motion)").matches) return;
    started.add(button);
    if (!playing) play(button);
  };
  document.addEventListener("click", ({ target }) => target.id === "lesson-play" && (playing ? stop() : play(target)));
  for (const type of ["pointerdown", "keydown"]) {
    document.addEventListener(type, ({ target }) => target.closest?.("#lesson-slider") && stop(), true);
  }

  let draggedPlot = null; // the plot, while its vertex is held
  // Sets the slider to the path's bend, v1 − v2 at the pointer, in steps of 0.05.
  function bend({ clientX, clientY }) {
    const [x, y] = idma.plotFrame(draggedPlot).toData([clientX, clientY]);
    slide(Math.max(-1, Math.min(1, Math.round((x - y) * 20) / 20)));
  }
  document.addEventListener("pointerdown", (event) => {
    const plot = event.target.closest?.("#lesson-plot .js-plotly-plot");
    if (plot?.layout?.meta?.drag !== "field") return;
    const [x, y] = idma.plotFrame(plot).toPixels(plot.layout.meta.vertices[1]);
    if (event.pointerType === "touch" && Math.hypot(event.clientX - x, event.clientY - y) > 30) return;
    event.preventDefault();
    (draggedPlot = plot).setPointerCapture(event.pointerId);
    bend(event);
  }, true);
  document.addEventListener("touchstart", (event) => draggedPlot && event.preventDefault(), { passive: false, capture: true });
  document.addEventListener("pointermove", (event) => draggedPlot && bend(event));
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, () => (draggedPlot = null));
})();
