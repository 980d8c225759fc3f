// The static course: shows the page that the address names, and its scene at the slider's position.
(() => {
  const { scenes, numbered, config } = window.idmaCourse;
  const templates = new Map([...document.querySelectorAll("template")].map((page) => [page.dataset.page, page]));
  const librariesLoaded = new Promise((resolve) => addEventListener("load", resolve));
  const plotBox = () => document.querySelector("#lesson-plot > div");
  const resizing = new ResizeObserver(() => plotBox()?.data && Plotly.Plots.resize(plotBox()));
  let lesson = null;

  async function showScene() {
    const slider = document.getElementById("lesson-slider");
    const scene = scenes[lesson][Math.round((slider.value - slider.min) / slider.step)];
    for (const part of ["reading", "system", "setting"]) document.getElementById(`lesson-${part}`).textContent = scene[part];
    slider.ariaValueText = scene.setting;
    await librariesLoaded;
    if (!slider.isConnected) return;
    await Plotly.react(plotBox(), { ...structuredClone(scene.figure), config }); // Plotly changes what it is given
    idma.lessonDrawn();
  }

  async function typeset(text) {
    await librariesLoaded;
    await MathJax.startup.promise;
    MathJax.typesetClear();
    MathJax.typeset([text]);
  }

  // The address is `#lesson=NAME&at=VALUE`. The dashboard's own `?lesson=` works too.
  function showPage() {
    const address = new URLSearchParams((location.hash || location.search).slice(1));
    const wanted = numbered[address.get("lesson")] ?? address.get("lesson");
    lesson = templates.has(wanted) ? wanted : templates.keys().next().value;
    document.body.dataset.lesson = lesson;
    resizing.disconnect();
    if (plotBox()?.data) Plotly.purge(plotBox());
    document.querySelector(".learn > :last-child").replaceWith(templates.get(lesson).content.cloneNode(true));
    for (const link of document.querySelectorAll(".learn > nav a")) link.classList.toggle("current", link.hash === `#lesson=${lesson}`);
    document.title = `${document.querySelector(".learn .current").textContent} · IDMA`;
    idma.centreLessonLink();
    for (const scrolled of [window, document.querySelector("main")]) scrolled.scrollTo(0, 0);
    if (!scenes[lesson]) return;

    if (Number.isFinite(parseFloat(address.get("at")))) {
      document.getElementById("lesson-slider").value = parseFloat(address.get("at"));
      document.getElementById("lesson-play")?.removeAttribute("data-starts");
    }
    resizing.observe(plotBox());
    typeset(document.querySelector(".maths"));
    showScene();
  }

  document.addEventListener("input", ({ target }) => target.id === "lesson-slider" && showScene());
  // Not at every step of a drag: Safari limits how often the address may change.
  for (const type of ["pointerup", "keyup"]) {
    document.addEventListener(type, ({ target }) => {
      if (!target.closest?.(".stage")) return;
      history.replaceState(null, "", `#lesson=${lesson}&at=${document.getElementById("lesson-slider").value}`);
    });
  }
  document.getElementById("projector").onclick = () => idma.projectLesson();
  addEventListener("hashchange", showPage);
  showPage();
})();
