// Light or dark: the system's choice until the button is pressed. Mantine reads the same setting.
(() => {
  const [KEY, ATTRIBUTE] = ["mantine-color-scheme-value", "data-mantine-color-scheme"];
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const chosen = localStorage.getItem(KEY);
  root.setAttribute(ATTRIBUTE, chosen === "dark" || chosen === "light" ? chosen : system);

  document.addEventListener("click", ({ target }) => {
    if (!target.closest("#theme")) return;
    const next = root.getAttribute(ATTRIBUTE) === "dark" ? "light" : "dark";
    root.setAttribute(ATTRIBUTE, next);
    localStorage.setItem(KEY, next);
  });
})();
