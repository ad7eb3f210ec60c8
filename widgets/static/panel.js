// The browser's half of widgets/framework/panel.py: it shows the kernel's page, and sends back clicks, keys, typing and files.

const TYPING_PAUSE_MS = 200;
const UPLOAD_CHUNK_BYTES = 2 ** 21; // Jupyter's server closes the connection on a message over 10 MB.
const SILENCE_MS = 4000; // After this long without an answer, the kernel is asked whether it is there.
const TAB_SWITCH_MS = 100;
const LIBRARY = Symbol.for("ontocurate.vis-network");
const IN_USE = Symbol.for("ontocurate.workbench-in-use");

const SHELL = `
  <div class="oc-progress" role="status">
    <div><span></span><progress></progress><button type="button" class="oc-button">Cancel</button></div>
  </div>
  <div class="oc-page"><p class="oc-note">Loading… If this stays, run the cell again.</p></div>
  <p class="oc-notice oc-warning oc-silent" role="alert" hidden>The kernel does not answer. If no cell is running, it
    has stopped: run this panel's cell again. Every decision that was shown as saved is safe.</p>`;

// Without all of the attribute, stopPropagation and preventDefault, JupyterLab takes A, B, X or D D for its own.
function keepKeysFromJupyter(element) {
  if (!element || element.dataset.lmSuppressShortcuts) return;
  element.dataset.lmSuppressShortcuts = "true";
  element.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (isShortcut(event)) event.preventDefault();
  });
}

function isShortcut(event) {
  const typing = event.target.matches("input[type=text], select");
  return event.key?.length === 1 && event.key !== " " && !typing && !(event.ctrlKey || event.metaKey || event.altKey);
}

function save(name, buffer) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([buffer]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

class PanelView {
  constructor(model, element) {
    this.model = model;
    this.root = Object.assign(document.createElement("div"), { tabIndex: 0, innerHTML: SHELL });
    this.root.className = "oc-root tex2jax_ignore mathjax_ignore";
    [this.progress, this.page, this.silent] = this.root.children;
    element.append(this.root);

    this.viewer = Math.random().toString(36).slice(2);
    this.sent = 0;
    this.awaited = null; // The token of the last message, until the kernel has answered it.
    this.onAnswer = []; // What must wait for that: keys typed ahead, and the next piece of an upload.
    this.agreed = new WeakMap(); // Each field's value as the kernel knows it.
    this.graphs = new Graphs(this.page, () => this.library(), (call) => this.call(call));

    keepKeysFromJupyter(this.root);
    for (const type of ["click", "keydown", "input"]) this.root.addEventListener(type, (event) => this[type](event));
    this.progress.querySelector("button").onclick = () => model.send({ kind: "cancel" });
    model.on("change:_page", () => this.show());
    model.on("change:_progress", () => this.showProgress());
    model.on("msg:custom", (message, buffers) => this.receive(message, buffers));
    this.closing = new AbortController();
    for (const type of ["pointerdown", "pointerup", "keydown"]) {
      window.addEventListener(type, (event) => this.follow(event), { capture: true, signal: this.closing.signal });
    }
    this.sizes = new ResizeObserver(() => this.setVisible(this.root.offsetWidth > 0));
    this.sizes.observe(this.root);
    this.show();
  }

  close() {
    this.closing.abort();
    clearTimeout(this.watching);
    this.sizes.disconnect();
    this.graphs.close();
    this.setVisible(false);
  }

  setVisible(visible) {
    if (visible === Boolean(this.visible)) return;
    this.visible = visible;
    this.root.setAttribute("aria-busy", "true"); // A hidden panel is not kept up to date.
    if (!visible) return this.model.send({ kind: "hidden", viewer: this.viewer });
    const workbench = this.root.closest(".oc-workbench");
    keepKeysFromJupyter(workbench);
    if (workbench && workbench === window[IN_USE]) this.focus();
    this.ask({ kind: "shown", viewer: this.viewer });
  }

  // The panel on show takes the keys if the user's last act was in its workbench, such as a click on a tab.
  follow({ type, target, key }) {
    const workbench = (window[IN_USE] = target.closest?.(".oc-workbench"));
    if (!this.visible || !workbench?.contains(this.root) || !target.closest(".lm-TabBar")) return;
    if (type === "pointerup") this.focus();
    if (type === "pointerdown" || key === "Enter") this.switchTab(workbench, target.closest(".lm-TabBar-tab")?.textContent);
  }

  // If the cell is out of sight when the page loads, JupyterLab draws the tab bar but never attaches it, and so it
  // hears no click. The kernel then has to switch.
  switchTab(workbench, title) {
    const wish = (workbench.wish = {});
    setTimeout(() => {
      const current = workbench.querySelector(".lm-TabBar-tab.lm-mod-current")?.textContent;
      if (title && wish === workbench.wish && this.visible && current !== title) this.model.send({ kind: "tab", title });
    }, TAB_SWITCH_MS);
  }

  focus() {
    this.root.focus({ preventScroll: true });
  }

  ask(message, buffers) {
    this.awaited = `${this.viewer}-${++this.sent}`;
    this.root.setAttribute("aria-busy", "true");
    this.watch();
    this.model.send({ ...message, token: this.awaited }, undefined, buffers);
  }

  // Long work is done on another thread, so a kernel that is alive answers a ping at once.
  watch() {
    if (this.watching) return;
    this.watching = setTimeout(() => {
      this.watching = setTimeout(() => (this.silent.hidden = false), SILENCE_MS);
      this.model.send({ kind: "ping" });
    }, SILENCE_MS);
  }

  heard() {
    clearTimeout(this.watching);
    this.watching = null;
    this.silent.hidden = true;
    if (this.awaited) this.watch();
  }

  call(call, buffers) {
    clearTimeout(this.typing);
    this.typing = null;
    const fields = {};
    for (const field of this.page.querySelectorAll("[data-field]")) {
      if (field.value !== this.agreed.get(field)) fields[field.dataset.field] = field.value;
      this.agreed.set(field, field.value);
    }
    this.acted = true;
    this.ask({ kind: "call", call, fields }, buffers);
  }

  show() {
    const { html, answered } = this.model.get("_page");
    const active = document.activeElement;
    const focused = this.root.contains(active);
    if (html) patch(this.page, html);
    if (focused && !active.isConnected) this.putBack(active);
    if (answered === this.awaited) this.awaited = null;
    this.heard();
    this.showFields();
    this.graphs.draw();
    // A focused button that was disabled or removed would hand the next key to JupyterLab.
    if (focused && (!this.root.contains(document.activeElement) || document.activeElement.disabled)) this.focus();
    if (this.awaited) return;
    this.root.setAttribute("aria-busy", String(!this.visible));
    const failed = this.page.querySelector(".oc-error, .oc-fault");
    if (failed) this.onAnswer = [];
    if (this.reveal || (failed && this.acted)) this.root.firstElementChild.scrollIntoView({ block: "nearest" });
    this.reveal = this.acted = false;
    while (!this.awaited && this.onAnswer.length) this.onAnswer.shift()();
  }

  // A field that has moved on the page must keep the focus, or the rest of a word would be taken for verdicts.
  putBack(field) {
    const successor = field.dataset.field && this.page.querySelector(`[data-field="${field.dataset.field}"]`);
    if (!successor) return;
    patchElement(field, successor);
    successor.replaceWith(field);
    field.focus({ preventScroll: true });
  }

  showFields() {
    for (const field of this.page.querySelectorAll("[data-field]")) {
      const value = field.getAttribute("value");
      const untouched = field.tagName === "SELECT" || !this.agreed.has(field);
      if (this.awaited ? this.agreed.has(field) : !untouched && value === this.agreed.get(field)) continue;
      field.value = value;
      this.agreed.set(field, field.value);
    }
  }

  showProgress() {
    const { stage, done, total } = this.model.get("_progress");
    const bar = this.progress.querySelector("progress");
    if (!stage && this.progress.contains(document.activeElement)) this.focus();
    this.progress.classList.toggle("oc-running", Boolean(stage));
    this.progress.querySelector("span").textContent = stage ?? "";
    if (total) bar.value = done / total;
    else bar.removeAttribute("value");
  }

  click(event) {
    const target = event.target.closest("a, [data-call]");
    // By the second half of a double click, the same place may hold a decision about something else.
    if (!target?.dataset.call || (event.detail > 1 && !target.matches(".oc-quiet"))) return;
    if (!this.root.contains(document.activeElement)) this.focus();
    this.reveal = target.matches("tr, [data-reveal]");
    this.call(JSON.parse(target.dataset.call));
  }

  keydown(event) {
    const { target, key } = event;
    if (key === "Escape") this.leaveField();
    else if (key === "Enter" && target.dataset.submit) this.call(JSON.parse(target.dataset.submit));
    else if (key === "Enter" && target.matches("input[type=text]")) this.leaveField();
    else if (key === "Enter" && target.matches("tr")) target.click();
    else if (isShortcut(event) && !event.repeat) this.press(`[data-key="${CSS.escape(key.toLowerCase())}"]`);
  }

  // A search is sent at once, so that the next key acts on what it finds.
  leaveField() {
    if (this.typing) this.call(["redraw"]);
    this.focus();
  }

  // A button waits its turn, to act on the page that earlier keys lead to. A text box cannot: typing follows at once.
  press(selector) {
    const field = this.page.querySelector(`input${selector}`);
    if (field) field.focus();
    else this.whenAnswered(() => this.page.querySelector(`button${selector}`)?.click());
  }

  whenAnswered(step) {
    if (this.awaited) this.onAnswer.push(step);
    else step();
  }

  input({ target }) {
    if (target.dataset.upload && target.files.length) this.upload(target, target.files[0], 0);
    else if (target.matches("select")) this.call(["redraw"]);
    else if ("live" in target.dataset) {
      clearTimeout(this.typing);
      this.typing = setTimeout(() => this.call(["redraw"]), TYPING_PAUSE_MS);
    }
  }

  async upload(input, file, start) {
    const end = start + UPLOAD_CHUNK_BYTES;
    const piece = await file.slice(start, end).arrayBuffer();
    this.call([...JSON.parse(input.dataset.upload), file.name, start, file.size], [piece]);
    if (end < file.size) this.whenAnswered(() => this.upload(input, file, end));
    else input.value = "";
  }

  // vis-network is half a megabyte, so a browser page asks for it once, when it first has a graph to draw.
  library() {
    this.loading ??= window[LIBRARY] ?? new Promise((resolve) => {
      this.loaded = resolve;
      this.model.send({ kind: "library" });
    });
    return this.loading;
  }

  async receive(message, buffers) {
    this.heard();
    if (message.download && this.awaited) save(message.download, buffers[0]);
    if (message.library && this.loaded) {
      const url = URL.createObjectURL(new Blob([`export default ${message.library}`], { type: "text/javascript" }));
      window[LIBRARY] = (await import(url)).default;
      URL.revokeObjectURL(url);
      this.loaded(window[LIBRARY]);
    }
  }
}

export default {
  render({ model, el }) {
    const view = new PanelView(model, el);
    return () => view.close();
  },
};
