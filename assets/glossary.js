// A term of the glossary explains itself on hover, on focus and on a tap. Esc closes it.
(() => {
  const tip = Object.assign(document.createElement("div"), { id: "meaning", role: "tooltip", hidden: true });
  let term = null;

  // Shows the meaning of the term `next` beside it, or hides the tip if there is no term.
  function show(next) {
    term?.removeAttribute("aria-describedby");
    term = next;
    tip.hidden = !term;
    if (!term) return;
    document.body.append(tip);
    tip.textContent = term.dataset.meaning;
    term.setAttribute("aria-describedby", tip.id);
    const { left, top, bottom } = term.getBoundingClientRect();
    const fitsBelow = bottom + tip.offsetHeight + 12 < innerHeight;
    tip.style.left = `${Math.max(6, Math.min(left, innerWidth - tip.offsetWidth - 6))}px`;
    tip.style.top = `${fitsBelow ? bottom + 4 : top - tip.offsetHeight - 4}px`;
  }

  for (const type of ["mouseover", "focusin", "click"]) {
    document.addEventListener(type, ({ target }) => show(target.closest?.("[data-meaning]")));
  }
  // A scroll is reported a frame late, when the pointer may just have come to a term.
  document.addEventListener("scroll", () => show(term?.matches(":hover, :focus") ? term : null), true);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && show(null));
})();
