// What is out of date looks so: from an edit's start until each part has been drawn for its result.
(() => {
  const LOADING = "data-dash-is-loading";
  const drawnFor = new WeakMap(); // the version of the scenario that each element last showed
  let scenarioVersion = 0;

  // Marks an element as stale while it is loading and still shows an earlier scenario.
  function follow(element) {
    const loading = element.getAttribute(LOADING) === "true";
    if (!loading) drawnFor.set(element, scenarioVersion);
    element.toggleAttribute("data-stale", loading && drawnFor.get(element) !== scenarioVersion);
  }

  new MutationObserver((changes) => changes.forEach(({ target }) => follow(target)))
    .observe(document.documentElement, { subtree: true, attributeFilter: [LOADING] });

  (window.idma ??= {}).stale = {
    editing: (isEditing) => document.body.toggleAttribute("data-editing", isEditing),
    changed() {
      scenarioVersion += 1;
      document.querySelectorAll(`[${LOADING}]`).forEach(follow);
    },
  };
})();
