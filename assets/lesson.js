// A lesson's slider follows its Play button, and a drag of the path in its plot.
// The static course uses this script too, with a plain range input as the slider.
(() => {
  const STEP_MS = 650;
  const FINGER_REACH = 30; // pixels from the path's vertex
  const slider = () => document.getElementById("lesson-slider");
  const position = () => +(slider().value ?? slider().querySelector("[role=slider]").ariaValueNow);
  const limits = () => slider().closest(".setting").dataset;

  // Moves the slider to its step that is nearest to `wanted`.
  function slide(wanted) {
    const { low, high, step } = limits();
    const value = +Math.max(low, Math.min(high, Math.round(wanted / step) * step)).toFixed(2);
    if (!slider().matches("input")) return window.dash_clientside.set_props("lesson-slider", { value });
    slider().value = value;
    slider().dispatchEvent(new Event("input", { bubbles: true }));
  }

  let playing = null; // the button, while it plays
  let timer = null;

  function stop() {
    clearTimeout(timer);
    if (playing) playing.textContent = "Play";
    playing = null;
  }

  function advance() {
    if (!playing?.isConnected || position() >= +limits().high) return stop();
    slide(position() + 1);
    timer = setTimeout(advance, STEP_MS);
  }

  const started = new WeakSet();
  function play(button) {
    stop();
    started.add(button);
    (playing = button).textContent = "Pause";
    if (position() >= +limits().high) slide(0);
    timer = setTimeout(advance, 2 * STEP_MS);
  }

  const sight = new IntersectionObserver((changes) => {
    for (const { target, isIntersecting } of changes) if (isIntersecting && !started.has(target)) play(target);
  });
  let centred = null; // the link that was last scrolled to
  // On a phone the lessons' links form a strip, which is scrolled to the current one, once.
  (window.idma ??= {}).centreLessonLink = () => {
    const link = document.querySelector(".learn > nav .current");
    if (!link || link === centred) return;
    centred = link;
    link.parentElement.scrollLeft = link.offsetLeft - (innerWidth - link.offsetWidth) / 2;
  };
  // Starts a lesson that plays by itself, once its first frame has been simulated and is in sight.
  idma.lessonDrawn = () => {
    idma.centreLessonLink();
    const button = document.querySelector('#lesson-play[data-starts="True"]');
    const isReady = document.getElementById("lesson-reading")?.textContent.startsWith("After");
    sight.disconnect();
    if (button && isReady && !matchMedia("(prefers-reduced-motion)").matches) sight.observe(button);
  };
  // Moves the slider, if there is one, by so many steps.
  idma.stepLesson = (steps) => {
    stop();
    if (slider()) slide(position() + steps * limits().step);
  };
  document.addEventListener("click", ({ target }) => target.id === "lesson-play" && (playing === target ? stop() : play(target)));
  for (const type of ["pointerdown", "keydown"]) {
    document.addEventListener(type, ({ target }) => target.closest?.("#lesson-slider") && stop(), true);
  }

  let draggedPlot = null; // the plot, while its vertex is held
  // Sets the slider to the path's bend, which is v1 − v2 at the pointer.
  function bend({ clientX, clientY }) {
    const [x, y] = idma.plotFrame(draggedPlot).toData([clientX, clientY]);
    slide(x - y);
  }
  document.addEventListener("pointerdown", (event) => {
    const plot = event.target.closest?.("#lesson-plot .js-plotly-plot");
    if (plot?.layout?.meta?.drag !== "field") return;
    const [x, y] = idma.plotFrame(plot).toPixels(plot.layout.meta.vertices[1]);
    if (event.pointerType === "touch" && Math.hypot(event.clientX - x, event.clientY - y) > FINGER_REACH) return;
    event.preventDefault();
    (draggedPlot = plot).setPointerCapture(event.pointerId);
    bend(event);
  }, true);
  document.addEventListener("touchstart", (event) => draggedPlot && event.preventDefault(), { passive: false, capture: true });
  document.addEventListener("pointermove", (event) => draggedPlot && bend(event));
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, () => (draggedPlot = null));
})();
