// A fold (a <details> with an id) that was opened stays open, on later visits too.
(() => {
  const key = (fold) => `idma-${fold.id}`;
  const restore = (fold) => localStorage.getItem(key(fold)) && (fold.open = true);

  new MutationObserver((changes) => {
    for (const node of changes.flatMap(({ addedNodes }) => [...addedNodes])) {
      if (node.matches?.("details[id]")) restore(node);
      node.querySelectorAll?.("details[id]").forEach(restore);
    }
  }).observe(document.documentElement, { subtree: true, childList: true });

  document.addEventListener("toggle", ({ target }) => {
    if (!target.matches("details[id]")) return;
    document.body.classList.toggle(target.id, target.open); // which shows the extras near it
    if (target.open) localStorage.setItem(key(target), "open");
    else localStorage.removeItem(key(target));
  }, true);
})();
