// The Export button of a card. The server redraws a flat plot for print; a 3-D one is a snapshot.
(() => {
  const FORMS = [["pdf", "PDF"], ["svg", "SVG"], ["png", "PNG"], ["tex", "pgfplots source"], ["csv", "Data, as CSV"],
    ["py", "Python lines that repeat it"]];
  const WIDTHS = [[1, "One column (3.5 in)"], [2, "Two columns (7.16 in)"]];

  function saveFile(content, download) {
    const href = URL.createObjectURL(new Blob([content]));
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // Saves a 3-D plot as a PNG, on white.
  function snapshot({ data, layout }, filename) {
    const figure = JSON.parse(JSON.stringify({ data, layout: { ...layout, paper_bgcolor: "#fff" } }));
    return Plotly.downloadImage(figure, { format: "png", filename, width: 420, height: 380, scale: 5 });
  }

  // Saves a plot in the format `form`, for a width of so many `columns` of a paper.
  async function save({ data, layout }, name, form, columns) {
    if (layout.scene && form === "png") return snapshot({ data, layout }, name);
    const traces = data.filter(({ name }) => name).map(
      ({ name, meta, x, y, z, error_y }) => ({ name, meta, x, y, z, error_y }));
    const reply = await (form === "csv"
      ? idma.request("csv", { traces, columns: layout.meta?.columns })
      : idma.request("figure", { figure: { data, layout }, form, columns }));
    if (reply.error) return idma.complain(reply.error);
    saveFile(reply.csv ?? Uint8Array.from(atob(reply.file), (letter) => letter.charCodeAt(0)), `${name}.${form}`);
  }

  // Shows the Python lines for a plot, with a button that copies them.
  async function showPython(plot) {
    const store = window.dash_component_api.getLayout(plot === "sweep-plot" ? "sweep-shown" : "run-id");
    const { python, error } = await idma.request("python", { workspace: idma.workspace, plot, job: store?.props.data });
    if (error) return idma.complain(error);
    const lines = idma.dialog.make("pre", { id: "python-lines", tabIndex: 0 }, python);
    idma.dialog.open("Python", [lines], navigator.clipboard ? "Copy" : "Save",
      () => (navigator.clipboard ? navigator.clipboard.writeText(python) : saveFile(python, "repeat.py")));
  }

  document.addEventListener("click", ({ target }) => {
    if (!target.matches("button.export")) return;
    const plotIn = (box) => box.querySelector(".js-plotly-plot");
    const boxes = [...target.closest(".card").querySelectorAll(".plot")].filter((box) => plotIn(box)?.data?.length);
    if (!boxes.length) return idma.complain("this plot has nothing to export yet");
    const { make, choices, open } = idma.dialog;
    const hintFor3d = make("p", { className: "hint" }, "A 3-D view is saved as a picture, or as data.");
    const form = open("Export a figure", [
      boxes.length > 1 ? choices("Plot", "plot", boxes.map((box, i) => [i, box.dataset.title || `Plot ${i + 1}`])) : "",
      choices("Format", "form", FORMS.filter(([form]) => form !== "py" || !target.closest(".learn"))), choices("Width in a paper", "columns", WIDTHS), hintFor3d,
    ], "Save", (chosen) => {
      const box = boxes[chosen.get("plot") ?? 0];
      if (chosen.get("form") === "py") return showPython(box.dataset.plot);
      save(plotIn(box), box.dataset.plot.replace(/-plot$/, ""), chosen.get("form"), +chosen.get("columns"));
    });
    (form.onchange = () => {
      hintFor3d.hidden = !plotIn(boxes[new FormData(form).get("plot") ?? 0]).layout.scene;
      for (const input of form.elements.form) input.disabled = !hintFor3d.hidden && !/png|csv|py/.test(input.value);
      if (form.querySelector(":checked:disabled")) form.elements.form.value = "png";
    })();
  });
})();
