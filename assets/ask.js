// The dialog that asks for what a file or a typed code leaves unsaid, with its first lines and the best guess.
(() => {
  const LABELS = {
    format: "The file holds", lifting: "Block size Z", bits: "Code length n", transpose: "It is a matrix of",
    variable: "Read", columns: "Columns, counted from 1", axis: "The first column is",
    check: "Check degrees, or the rate", heading: "Read", group: "Draw", curves: "Curves, counted from 1",
    code: "The code is",
  };

  // `name` is the file's. `answer` gets the text that was chosen or typed.
  (window.idma ??= {}).ask = (name, { key, question, guess, choices, preview, problem }, answer) => {
    const { make, open } = idma.dialog;
    const option = ([value, title]) => make("option", { value }, title.replace(/ \(.*--.*\)$/, ""));
    const field = choices ? make("select", {}, ...Object.entries(choices).map(option)) : make("input", { required: true });
    Object.assign(field, { id: "file-answer", value: guess, autofocus: true });
    const isTyped = key === "code";
    open(name || (isTyped ? "About this code" : "About this file"), [
      make("p", {}, idma.sentence(question)),
      preview ? make("pre", { tabIndex: 0 }, preview) : "",
      make("label", { className: "labelled" }, LABELS[key], field),
      make("div", { className: "message error" }, ...(problem ? [idma.sentence(problem)] : [])),
    ], isTyped ? "Use this code" : "Read the file", () => answer(field.value));
  };
})();
