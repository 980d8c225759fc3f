// What is out of date looks so: from an edit's start until each part has been drawn for its result.
(() => {
  const LOADING = "data-dash-is-loading";
  const drawnFor = new WeakMap();
  let state = 0;

  function follow(element) {
    const loading = element.getAttribute(LOADING) === "true";
    if (!loading) drawnFor.set(element, state);
    element.toggleAttribute("data-stale", loading && drawnFor.get(element) !== state);
  }

  new MutationObserver((changes) => changes.forEach(({ target }) => follow(target)))
    .observe(document.documentElement, { subtree: true, attributeFilter: [LOADING] });

  (window.idma ??= {}).stale = {
    editing: (is) => document.body.toggleAttribute("data-editing", is),
    changed() {
      state += 1;
      document.querySelectorAll(`[${LOADING}]`).forEach(follow);
    },
  };
})();
