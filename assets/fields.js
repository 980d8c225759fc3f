// Text fields that a late reply cannot overwrite.
// Dash draws an empty box with a `data-field`. The input in it is ours, and outlives any redrawing.
(() => {
  const idma = (window.idma ??= {});
  const inputs = new Map(); // by the field's id
  const typed = new Set(); // the ids of fields whose text the server has not yet taken
  let focused = null; // while a redrawing has taken it off the page
  const isSelected = (input) => input.selectionStart === 0 && input.selectionEnd === input.value.length;

  // Sets an input's text. If all of it was selected, it stays so.
  function show(input, value) {
    if (input.value === value) return;
    const selected = document.activeElement === input && isSelected(input);
    input.value = value;
    if (selected) input.select();
  }

  // Puts the field's lasting input in a box that Dash has drawn, with the box's value unless one is being typed.
  function attachInput(box) {
    const { id, value, label, empty } = JSON.parse(box.dataset.field);
    if (!inputs.has(id)) inputs.set(id, Object.assign(document.createElement("input"), { id, autocomplete: "off", spellcheck: false }));
    const input = inputs.get(id);
    Object.assign(input, { placeholder: empty, ariaLabel: label });
    input.dataset.edit = box.dataset.edit;
    if (input.parentNode !== box) box.replaceChildren(input);
    if (focused === input) input.focus({ preventScroll: true });
    if (!typed.has(id)) show(input, value);
  }

  new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) {
      for (const node of type === "attributes" ? [target] : addedNodes) {
        if (!node.isConnected || !node.querySelectorAll) continue;
        if (node.dataset.field) attachInput(node);
        else node.querySelectorAll("[data-field]").forEach(attachInput);
        for (const menu of [node.closest("select"), ...node.querySelectorAll("select")]) {
          if (menu?.dataset.chosen) menu.value = menu.dataset.chosen;
        }
      }
    }
  }).observe(document.documentElement, { subtree: true, childList: true, attributeFilter: ["data-field", "data-chosen"] });

  // Chrome also blurs an input that is being removed, which is no reason to send it.
  const unsent = new WeakSet(); // inputs that were typed in since they were last sent
  function send(input) {
    unsent.delete(input);
    const text = input.value;
    input.ariaInvalid = null;
    idma.send(input, { text }).then((taken) => taken && input.value === text && typed.delete(input.id));
  }
  document.addEventListener("input", ({ target }) => {
    if (!target.matches("input")) return;
    typed.add(target.id);
    unsent.add(target);
  }, true);
  // An input would turn the lines of a pasted matrix into one row.
  document.addEventListener("paste", (event) => {
    if (!event.target.matches('input[id^="channel-"]')) return;
    event.preventDefault();
    document.execCommand("insertText", false, event.clipboardData.getData("text").trim().replace(/\s*[\r\n]+\s*/g, "; "));
  });
  document.addEventListener("focusin", ({ target }) => (focused = target));
  document.addEventListener("focusout", ({ target }) => {
    const leave = () => {
      if (document.activeElement === target || !target.isConnected) return;
      if (focused === target) focused = null;
      if (target.dataset.edit && unsent.has(target)) send(target);
    };
    setTimeout(leave);
  });
  // A click must find the field's edit ahead of its own.
  document.addEventListener("pointerdown", ({ target }) => {
    if (focused?.dataset.edit && target !== focused && unsent.has(focused)) send(focused);
  }, true);
  document.addEventListener("keydown", ({ key, target }) => {
    if (!target.matches("input[data-edit]")) return;
    if (key === "Enter" && typed.has(target.id)) send(target);
    if (key !== "Escape") return;
    typed.delete(target.id);
    unsent.delete(target);
    attachInput(target.parentNode);
  });

  idma.fields = {
    // After an edit that went through, a refused text gives way, and so does one in a form.
    release() {
      for (const id of typed) {
        const input = document.getElementById(id);
        if (!input || (input.dataset.edit ? input.ariaInvalid && !unsent.has(input) : input !== focused)) typed.delete(id);
      }
      inputs.forEach((input) => (input.ariaInvalid = null));
    },
  };

  // Fills in a form of Dash's own inputs, by id, except for what was typed meanwhile.
  idma.fill = (texts) => {
    for (const [id, value] of Object.entries(texts)) {
      const input = document.getElementById(id);
      if (!input || typed.has(id)) continue;
      const selected = document.activeElement === input && isSelected(input);
      window.dash_clientside.set_props(id, { value });
      if (selected) requestAnimationFrame(() => typed.has(id) || input.select());
    }
  };
})();
