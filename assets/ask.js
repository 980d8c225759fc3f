// The dialog that asks for what a file leaves unsaid, with its first lines and the best guess.
(() => {
  const LABELS = {
    format: "The file holds", lifting: "Block size Z", bits: "Code length n", transpose: "It is a matrix of",
    variable: "Read", columns: "Columns, counted from 1", axis: "The first column is",
    check: "Check degrees, or the rate",
  };
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
  const option = ([value, title]) => make("option", { value }, title.replace(/ \(.*--.*\)$/, ""));

  (window.idma ??= {}).ask = (name, { key, question, guess, choices, preview, problem }, answer) => {
    const field = choices ? make("select", {}, ...Object.entries(choices).map(option)) : make("input", { required: true });
    Object.assign(field, { id: "file-answer", value: guess, autofocus: true });
    const cancel = make("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
    const form = make("form", { method: "dialog", onsubmit: () => void answer(field.value) },
      make("h2", {}, name),
      make("p", {}, sentence(question)),
      preview ? make("pre", { tabIndex: 0 }, preview) : "",
      make("label", { className: "labelled" }, LABELS[key], field),
      make("div", { className: "message error" }, ...(problem ? [sentence(problem)] : [])),
      make("div", { className: "buttons" }, make("button", { className: "primary" }, "Read the file"), cancel));
    const dialog = make("dialog", { ariaLabel: "About this file", onclose: () => dialog.remove() }, form);
    document.body.append(dialog);
    dialog.showModal();
  };
})();
