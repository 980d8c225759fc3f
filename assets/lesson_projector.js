// Learn's projector view: a lesson's plot fills the screen, and keys step through the lessons.
(() => {
  const SETTLE_MS = 300; // for which a page may have no lesson while the next one is drawn
  const { classList } = document.documentElement;

  // Opens the lesson, or the paper's figure, that is so many places further on.
  function turn(places) {
    const figures = [...document.querySelectorAll(".paper nav a")];
    const links = figures.length ? figures : [...document.querySelectorAll(".learn a.slide")];
    links[links.findIndex((link) => link.matches(".current")) + places]?.click();
  }

  function leave() {
    watcher.disconnect();
    classList.remove("lecturing", "with-words");
    bar.remove();
    dispatchEvent(new Event("resize"));
    document.getElementById("projector").focus();
  }

  function toggleWords() {
    buttons.Text.ariaPressed = classList.toggle("with-words");
    dispatchEvent(new Event("resize"));
  }

  const buttons = {};
  const bar = Object.assign(document.createElement("div"), { id: "lecture-bar", role: "toolbar", ariaLabel: "Projector view" });
  const ACTIONS = [["Back", "←", () => turn(-1)], ["Next", "→", () => turn(1)], ["Text", "T", toggleWords], ["Leave", "Esc", leave]];
  bar.append(Object.assign(document.createElement("span"), { textContent: "↑ and ↓ move the slider" }));
  for (const [name, key, onclick] of ACTIONS) {
    buttons[name] = bar.appendChild(Object.assign(document.createElement("button"), { textContent: `${name} (${key})`, onclick }));
  }

  // The browser's Back button can lead to a page without a lesson.
  const hasLesson = () => document.querySelector(".learn .lesson");
  const watcher = new MutationObserver(() => hasLesson() || setTimeout(() => hasLesson() || leave(), SETTLE_MS));

  (window.idma ??= {}).projectLesson = () => {
    classList.add("lecturing");
    buttons.Text.ariaPressed = false;
    document.body.append(bar);
    watcher.observe(document.querySelector("main"), { subtree: true, childList: true });
    dispatchEvent(new Event("resize"));
  };

  // A presenter's remote control sends Page Down and Page Up.
  const KEYS = {
    ArrowRight: () => turn(1), PageDown: () => turn(1), ArrowLeft: () => turn(-1), PageUp: () => turn(-1),
    ArrowUp: () => idma.stepLesson(1), ArrowDown: () => idma.stepLesson(-1),
    p: () => document.getElementById("lesson-play")?.click(), t: toggleWords, Escape: leave,
  };
  document.addEventListener("keydown", (event) => {
    const action = KEYS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    const isTyping = event.target.matches(".exercise input") && event.key !== "Escape";
    if (!classList.contains("lecturing") || !action || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }, true);
})();
