// Small modal forms, built in the browser.
(() => {
  // A new element with these properties and children.
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  // A group of radio buttons or checkboxes. `options` are [value, label]. The first `checked` of them start ticked.
  const choices = (legend, name, options, type = "radio", checked = 1) =>
    make("fieldset", {}, make("legend", {}, legend), ...options.map(([value, label], i) =>
      make("label", {}, make("input", { type, name, value, checked: i < checked }), label)));

  // Opens a dialog, and returns its form. `use` gets the form's data when the button `action` is pressed.
  function open(title, parts, action, use) {
    const cancel = make("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
    const form = make("form", { method: "dialog", onsubmit: () => void use(new FormData(form)) },
      make("h2", {}, title), ...parts,
      make("div", { className: "buttons" }, make("button", { className: "primary" }, action), cancel));
    const dialog = make("dialog", { ariaLabel: title, onclose: () => dialog.remove() }, form);
    document.body.append(dialog);
    dialog.showModal();
    return form;
  }

  (window.idma ??= {}).dialog = { make, choices, open };
})();
