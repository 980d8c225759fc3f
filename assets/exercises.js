// Checks a typed answer against its exercise's solution, and prints the sheet of exercises.
(() => {
  const ROUNDING = 1e-9; // so that an answer on the very edge of the tolerance counts
  const RETRY_MS = 300;

  // The number in a text such as `0,5`, `−3 dB`, `58%` or `1/3`; NaN if there is none.
  function numberIn(text) {
    const tidy = text.replace(/[−–]/g, "-").replaceAll(",", ".").replace(/[a-z% ]+$/i, "");
    const parts = tidy.split("/").map((part) => (part.trim() ? Number(part) : NaN));
    return parts.length > 2 ? NaN : parts[0] / (parts[1] ?? 1);
  }

  function say(form, text, kind) {
    Object.assign(form.querySelector(".message"), { textContent: text, className: `message ${kind}` });
    form.toggleAttribute("data-solved", kind === "note");
  }

  function check(form) {
    const answer = numberIn(form.querySelector("input").value);
    if (!Number.isFinite(answer)) return say(form, "Type a number, such as 0.25.", "warning");
    const solution = form.querySelector("[data-value]")?.dataset;
    if (!solution) {
      say(form, form.querySelector(".solution").textContent || "Computing the solution…", "warning");
      return void setTimeout(() => form.isConnected && check(form), RETRY_MS);
    }
    if (Math.abs(answer - solution.value) <= +solution.tolerance + ROUNDING) say(form, "Right.", "note");
    else say(form, "Not yet. Try again, or open the hint.", "error");
  }

  document.addEventListener("submit", (event) => {
    if (!event.target.matches("form.exercise")) return;
    event.preventDefault();
    check(event.target);
  });

  // Prints the sheet, as soon as all the solutions that it shows are there.
  function print(button) {
    const sheet = button.closest(".worksheet");
    if (!sheet?.isConnected) return;
    const isWaiting = "solved" in sheet.dataset &&
      sheet.querySelectorAll("[data-value]").length < sheet.querySelectorAll(".solution").length;
    Object.assign(button, { disabled: isWaiting, textContent: isWaiting ? "Computing the solutions…" : "Print" });
    if (isWaiting) setTimeout(() => print(button), RETRY_MS);
    else window.print();
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id === "print-exercises") print(target);
    if (target.matches(".worksheet #show-solutions")) {
      target.ariaPressed = target.closest(".worksheet").toggleAttribute("data-solved");
    }
  });
})();
