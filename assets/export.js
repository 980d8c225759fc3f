// The Export menu of every plot. Pictures are dark on white whatever the theme, at a page's width.
(() => {
  const WIDTH = 720;

  async function saveData(plot, filename) {
    const traces = plot.data.filter(({ name }) => name).map(({ name, x, y, z, error_y }) => ({ name, x, y, z, error_y }));
    const reply = await idma.request("csv", { traces, columns: plot.layout.meta?.columns });
    if (reply.error) return idma.complain(reply.error);
    const href = URL.createObjectURL(new Blob([reply.csv], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: `${filename}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  function savePicture(plot, filename, format) {
    const { data, layout } = JSON.parse(JSON.stringify({ data: plot.data, layout: plot.layout }));
    const shape = Math.min(0.8, Math.max(0.4, plot.clientHeight / plot.clientWidth));
    Object.assign(layout, { paper_bgcolor: "#fff", plot_bgcolor: "#fff" });
    for (const name of Object.keys(layout).filter((key) => /^[xy]axis/.test(key))) layout[name].mirror = true;
    const size = { width: WIDTH, height: Math.round(WIDTH * shape), scale: format === "png" ? 3 : 1 };
    return Plotly.downloadImage({ data, layout }, { format, filename, ...size });
  }

  document.addEventListener("change", ({ target }) => {
    const [id, format] = [target.dataset.export, target.value];
    if (!id) return;
    target.value = "";
    const plot = document.querySelector(`#${id} .js-plotly-plot`);
    if (!plot?.data?.length) return idma.complain("this plot has nothing to export yet");
    (format === "csv" ? saveData : savePicture)(plot, id.replace(/-plot$/, ""), format);
  });
})();
