// The projector view: one or two cards fill the screen, enlarged. The link holds which.
(() => {
  const style = document.head.appendChild(document.createElement("style"));
  const selector = (key) => `.card[data-card="${CSS.escape(key)}"]`;
  const leave = () => idma.edit({ op: "project", cards: [] });

  // The chosen cards belong to one page, and others are shown as usual.
  let chosen = [];
  const follow = () => document.body.classList.toggle("projecting", chosen.some((key) => document.querySelector(selector(key))));
  new MutationObserver(() => chosen.length && follow()).observe(document.documentElement, { subtree: true, childList: true });

  // A card is laid out small and then scaled, so that its lines and text grow with it.
  (window.idma ??= {}).project = (keys) => {
    if (String(keys) === String(chosen)) return;
    chosen = keys;
    follow();
    style.textContent = keys.map((key, i) => `
      ${selector(key)} {
        display: flex !important; visibility: visible; position: fixed; z-index: 100; top: 0; left: ${50 * i}vw;
        box-sizing: border-box; width: calc(100vw / ${keys.length} / var(--enlarged)) !important;
        height: calc((100dvh - var(--snr-bar)) / var(--enlarged)) !important; min-height: 0 !important; max-height: none !important;
        transform: scale(var(--enlarged)); transform-origin: 0 0; border-radius: 0; overflow: hidden;
      }
      ${selector(key)} :is(.tools > :not(.key), .export) { display: none !important; }
      ${selector(key)} .plot { min-height: 0 !important; }`).join("");
  };

  function choose() {
    if (document.querySelector(".learn .lesson")) return idma.projectLesson();
    const cards = [...document.querySelectorAll("main .card[data-card]")].filter((card) => card.offsetParent);
    if (!cards.length) return idma.complain("this page has no plots to enlarge");
    const { make, choices, open } = idma.dialog;
    const options = cards.map((card) => [card.dataset.card, card.querySelector("h2").textContent]);
    const form = open("Projector view", [
      choices("Show one or two of these, large", "card", options, "checkbox", 1),
      make("p", { className: "hint" }, "They stay live, and the page's address opens the same view. Esc leaves it."),
    ], "Show", (ticked) => idma.edit({ op: "project", cards: ticked.getAll("card") }));
    form.onchange = () => {
      const count = new FormData(form).getAll("card").length;
      form.querySelectorAll("input").forEach((box) => (box.disabled = count > 1 && !box.checked));
      form.querySelector(".primary").disabled = !count;
    };
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id === "projector") choose();
    if (target.id === "leave-projector") leave();
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && idma.workspace?.view.projector.length && !idma.live.held) leave();
  }, true);
})();
