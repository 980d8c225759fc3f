/*! MathJax, (c) The MathJax Consortium, under the Apache License 2.0: see LICENCES.txt. */
// Dash ships MathJax as a chunk of webpack modules. This runs them without Dash.
window.MathJax = { startup: { typeset: false }, options: { enableMenu: false } }; // the menu would fetch files
// CHUNK
(() => {
  const [[, modules]] = self.webpackChunkdash_core_components;
  // The only modules that the chunk does not hold are Node's `console` and `process`.
  const standIn = Object.assign(Object.create(console), { env: {} });
  const loaded = new Set();

  function require(id) {
    if (!(id in modules)) return standIn;
    if (!loaded.has(+id)) {
      loaded.add(+id);
      modules[id]({}, {}, require);
    }
    return {};
  }
  Object.assign(require, { r() {}, g: window });
  Object.keys(modules).forEach(require);
})();
