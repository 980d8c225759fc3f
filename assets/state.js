// The workspace in the browser: edits, undo and the URL.
// The server decides what an edit does (pages/edits). Edits go there one at a time, in order.
(() => {
  const MAX_UPLOAD = 40e6;
  const idma = Object.assign((window.idma ??= {}), { workspace: null, link: null });
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const past = []; // the states that Undo returns to
  const future = []; // the states that Redo returns to
  let queue = Promise.resolve();
  let queuedSteps = 0;
  let messageAreas = []; // the ids of those that show a message

  const UNREACHABLE = "the server does not answer. Your work is safe in this page's address; " +
    "start the server and try again";

  // The reply of one of our routes, or else { error }.
  idma.request = async (route, body) => {
    const config = JSON.parse(document.getElementById("_dash-config").textContent);
    const response = await fetch(`${config.requests_pathname_prefix}_idma/${route}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    }).catch(() => null);
    if (response?.status === 413) return { error: "that is too large for this server" };
    if (response?.status === 500) return { error: "the server failed on that; its log says why" };
    return response?.ok ? response.json() : { error: UNREACHABLE };
  };
  idma.post = (route, action) => idma.request(route, { workspace: idma.workspace, action });

  function clearMessages() {
    messageAreas.filter((id) => document.getElementById(id)).forEach((id) => setProps(id, { children: null }));
    messageAreas = [];
  }

  idma.sentence = (text) => text[0].toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");

  // Scrolls a message into sight once Dash has drawn it. Under a long fold, it may lie off the screen.
  function reveal(area) {
    const element = document.getElementById(area);
    if (!element) return;
    const watcher = new ResizeObserver(() => {
      if (!element.textContent) return;
      watcher.disconnect();
      element.scrollIntoView({ block: "nearest" });
    });
    watcher.observe(element);
  }

  // Show text under the control that caused it, or at the top of the page.
  function say(text, kind, { area = "page-message", field } = {}) {
    setProps(area, { children: idma.sentence(text), className: `message ${kind}` });
    messageAreas.push(area);
    if (kind !== "error") return;
    if (field) document.getElementById(field)?.setAttribute("aria-invalid", "true");
    reveal(area);
  }

  // Puts the link in the address with the history's `method`, and tells Dash.
  function writeUrl(method) {
    history[method](null, "", `${location.pathname}${location.search}#${idma.link}`);
    window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
  }

  // Makes this the present workspace: in Dash's stores, the buttons and the address.
  function showWorkspace({ workspace, link }, method) {
    const newScenario = !same(workspace.scenario, idma.workspace?.scenario);
    const newLink = link !== idma.link;
    if (idma.workspace) idma.fields.release();
    if (newScenario) idma.stale.changed();
    Object.assign(idma, { workspace, link });
    setProps("workspace", { data: { ...workspace } });
    if (newScenario) setProps("scenario", { data: workspace.scenario });
    document.body.classList.toggle("two-users", workspace.scenario.users.length === 2);
    idma.project(workspace.view.projector);
    setProps("undo", { disabled: !past.length });
    setProps("redo", { disabled: !future.length });
    writeUrl(newLink ? method : "replaceState");
  }

  // Runs `step` after all earlier steps have ended.
  function enqueue(step) {
    queuedSteps += 1;
    queue = queue.then(step).catch(console.error).finally(() => (queuedSteps -= 1));
    return queue;
  }

  // Sends an edit, and shows its result, error or question. Resolves to whether it was applied.
  async function commit(action, place) {
    if (action.content) say("reading the file", "note", place);
    idma.stale.editing(true);
    const reply = await idma.post("edit", action).finally(() => idma.stale.editing(false));
    clearMessages();
    if (reply.wait) {
      repeatWhenReady(action, place, reply);
      return false;
    }
    if (reply.question || (reply.error && place.asked)) {
      const asked = reply.question ?? { ...place.asked, problem: reply.error };
      // Typed text that is asked about counts as refused, and so gives way to the answer.
      if (place.field) document.getElementById(place.field)?.setAttribute("aria-invalid", "true");
      idma.ask(action.name, asked, (answer) =>
        idma.edit({ ...action, hints: { ...action.hints, [asked.key]: answer } }, { ...place, asked: { ...asked, guess: answer } }));
      return false;
    }
    if (reply.error) {
      say(reply.error, "error", place);
      return false;
    }
    const before = idma.workspace;
    const content = ({ scenario, pins, overlays, compared }) => [scenario, pins, overlays, compared];
    const isStep = before && !place.merge && !same(content(before), content(reply.workspace));
    if (isStep) {
      past.push({ workspace: before, link: idma.link });
      future.length = 0;
    }
    showWorkspace(reply, isStep && action.op !== "open_link" ? "pushState" : "replaceState");
    if (reply.note) say(reply.note, "note", place);
    return true;
  }

  // Polls until the workers have what an edit needs, and sends it again. Other edits go on meanwhile.
  async function repeatWhenReady(action, place, { wait, awaited }) {
    for (let reply = { wait }; reply.wait; reply = await idma.request("ready", { workspace: awaited })) {
      say(reply.wait, "note", place);
      await new Promise((resume) => setTimeout(resume, 1000));
    }
    idma.edit(action, place);
  }

  // `place` says where messages go; with `merge`, the edit joins the last undo step.
  idma.edit = (action, place = {}) => enqueue(() => commit(action, place));

  const moveInHistory = (from, to) => enqueue(() => {
    if (!from.length) return;
    to.push({ workspace: idma.workspace, link: idma.link });
    clearMessages();
    showWorkspace(from.pop(), "pushState");
  });

  // Opens the link in the address. If that fails on a page with no workspace, the first preset opens.
  const openAddress = () => enqueue(async () => {
    const link = location.hash.slice(1);
    if (link === idma.link || (await commit({ op: "open_link", link }, {})) || idma.workspace) return;
    const example = await idma.post("edit", { op: "open_link", link: "" });
    if (example.workspace) showWorkspace(example, "pushState");
  });

  function chooseFile(use, place) {
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = () => {
      const [file] = input.files;
      if (file.size > MAX_UPLOAD) return say("that file is larger than 40 MB", "error", place);
      const reader = new FileReader();
      reader.onload = () => use({ content: reader.result, name: file.name });
      reader.readAsDataURL(file);
    };
    input.click();
  }

  // Sends the edit in a control's `data-edit`, with `extra` arguments, or with a file if it asks for one.
  function send(control, extra) {
    const { upload, ...action } = { ...JSON.parse(control.dataset.edit), ...extra };
    const area = control.closest("[data-messages]")?.dataset.messages;
    const place = { area, field: extra && control.id };
    return upload ? chooseFile((file) => idma.edit({ ...action, ...file }, place), place) : idma.edit(action, place);
  }

  idma.send = send;

  async function copyLink() {
    const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
    if (!copied) return window.prompt("Copy this link:", location.href);
    setProps("copy-link", { children: "Copied" });
    setTimeout(() => setProps("copy-link", { children: "Copy link" }), 1500);
  }

  const commands = {
    undo: () => moveInHistory(past, future),
    redo: () => moveInHistory(future, past),
    skip: () => document.querySelector("main").focus(),
    "show-scenario": (button) => (button.ariaExpanded = document.body.classList.toggle("with-scenario")),
    "show-gallery": () => document.getElementById("gallery").showModal(),
    "copy-link": () => enqueue(copyLink),
  };
  // A button of Dash's own reads the workspace from its store, so it waits for the edits before it.
  document.addEventListener("click", (event) => {
    const button = event.target.closest("main button[id]:not([data-edit], [data-upload])");
    if (!button || !queuedSteps || !event.isTrusted) return;
    event.stopPropagation();
    queue.then(() => setTimeout(() => button.click()));
  }, true);
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button?.dataset.edit) send(button);
    else if (button?.dataset.upload) chooseFile(({ content }) => setProps(button.dataset.upload, { data: content }));
    else commands[button?.id]?.(button);
    if (button?.closest("#gallery")) button.closest("dialog").close();
  });
  document.addEventListener("change", ({ target }) => {
    const restore = (taken) => !taken && target.dataset.chosen && (target.value = target.dataset.chosen);
    if (target.matches("select[data-edit]")) send(target, { text: target.value }).then(restore);
    if (target.dataset.menu) target.value = "";
  });
  document.addEventListener("keydown", (event) => {
    const typing = event.target.matches("input, textarea");
    if (typing || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    commands[event.shiftKey ? "redo" : "undo"]();
  });
  window.addEventListener("popstate", openAddress);

  idma.complain = (text) => say(text, "error");
  document.addEventListener("click", ({ target }) => {
    if (target.closest("#page-message, nav a")) setProps("page-message", { children: null });
  });

  let lastAddress = null;
  const clientside = (window.dash_clientside ??= {});
  clientside.idma = {
    // Runs once the page is up, and after every change of address.
    navigation() {
      const place = location.pathname + location.search;
      if (place !== lastAddress) document.querySelector("main")?.scrollTo(0, 0);
      lastAddress = place;
      document.body.classList.toggle("learning", /\/learn\/?$/.test(location.pathname));
      if (!idma.workspace && !queuedSteps) openAddress();
      else if (idma.link && !queuedSteps && location.hash.slice(1) !== idma.link) writeUrl("replaceState");
      const paths = clientside.callback_context.outputs_list[0].map(({ id }) => id.nav);
      const isHere = (path) => path.replace(/\/$/, "") === location.pathname.replace(/\/$/, "");
      document.body.classList.toggle("exploring", isHere(paths[0]));
      document.body.dataset.lesson = new URLSearchParams(location.search).get("lesson") ?? "";
      return [
        paths.map((path) => path + location.hash),
        paths.map((path) => (isHere(path) ? "current" : "")),
      ];
    },
  };

  // Keeps a slider and a number of the scenario equal. One sweep is one undo step.
  const SWEEP_MS = 700;
  const slides = {};
  idma.slide = ({ op, area, read }, value, scenario, min, max) => {
    const slide = (slides[op] ??= { at: -Infinity });
    const sweeping = performance.now() - slide.at < SWEEP_MS;
    if (!scenario) return clientside.no_update;
    if (!clientside.callback_context.triggered_id?.endsWith("-slider")) {
      const isOwnEcho = sweeping && read(scenario) === slide.sent;
      return isOwnEcho ? clientside.no_update : Math.min(max, Math.max(min, read(scenario)));
    }
    Object.assign(slide, { value, at: performance.now() });
    enqueue(async () => {
      if (slide.value !== value && sweeping) return;
      slide.sent = value;
      await commit({ op, text: String(value) }, { area, merge: sweeping });
    });
    return clientside.no_update;
  };
})();
