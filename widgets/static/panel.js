// The browser's half of widgets/framework/connection.py: it shows the kernel's page, and sends back clicks, keys,
// typing and files.

const TYPING_PAUSE_MS = 200;
const UPLOAD_CHUNK_BYTES = 2 ** 21; // Jupyter's server closes the connection on a message over 10 MB.
const SILENCE_MS = 4000; // After this long without an answer, the kernel is asked whether it is there.
const LIBRARY = Symbol.for("ontocurate.vis-network");
const MOVES = ["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "PageUp", "PageDown", "Home", "End"];
const LATE = ["d", "w"]; // The buttons for these are among the slow parts of a page. They decide nothing.
const TEXT = "input[type=text]";

const SHELL = `
  <div class="oc-progress" role="status"><span></span><progress></progress><button type="button" class="oc-button">Cancel</button></div>
  <div class="oc-page"><p class="oc-note oc-loading">Loading… If this stays, run the cell again.</p></div>
  <p class="oc-notice oc-warning oc-silent" role="alert" hidden>The kernel does not answer. If no cell is running, it
    has stopped: run this panel's cell again. Every decision that was shown as saved is safe.</p>`;

function save(name, buffer) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([buffer]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// A comment that is not saved yet outlives a reload and a restart of the kernel, unless storage is off or full.
function draft(about, text) {
  try {
    const key = `ontocurate draft ${about}`;
    if (text === undefined) return localStorage.getItem(key);
    if (text) localStorage.setItem(key, text);
    else localStorage.removeItem(key);
  } catch {}
}

class PanelView {
  constructor(model, home) {
    this.model = model;
    this.root = Object.assign(document.createElement("div"), { tabIndex: 0, innerHTML: SHELL });
    this.root.className = "oc-root tex2jax_ignore mathjax_ignore";
    // Without this, stopPropagation and preventDefault, JupyterLab takes A, B, X or D D for its own.
    this.root.dataset.lmSuppressShortcuts = "true";
    [this.progress, this.page, this.silent] = this.root.children;
    home.append(this.root);

    this.viewer = Math.random().toString(36).slice(2);
    this.sent = 0;
    this.awaited = null; // The token of the last message, until the kernel has answered it.
    this.waiting = []; // What must wait for that: keys typed ahead, and the next piece of an upload.
    this.unsent = new Map(); // What has been typed since the last message, by panel and field.
    this.graphs = new Graphs(this.page, () => this.library(), (call) => this.call(call));
    this.lists = new Lists(this.page, (list, middle) => this.send({ kind: "scroll", list, middle }));
    this.window = new FullWindow(home, this.root);

    for (const type of ["click", "keydown", "input"]) this.root.addEventListener(type, (event) => this[type](event));
    this.progress.querySelector("button").onclick = () => model.send({ kind: "cancel" });
    model.on("change:_page", () => this.show());
    model.on("change:_progress", () => this.showProgress());
    model.on("msg:custom", (message, buffers) => this.receive(message, buffers));
    this.closing = new AbortController();
    const strayKey = (event) => this.window.isFull && event.target === document.body && (this.focus(), this.keydown(event));
    window.addEventListener("keydown", strayKey, { capture: true, signal: this.closing.signal });
    this.sizes = new ResizeObserver(() => {
      const visible = home.offsetWidth > 0;
      requestAnimationFrame(() => this.setVisible(visible));
    });
    for (const element of [home, this.root]) this.sizes.observe(element);
    this.show();
  }

  close() {
    this.setVisible(false);
    this.closing.abort();
    clearTimeout(this.watching);
    this.sizes.disconnect();
    this.graphs.close();
  }

  setVisible(visible) {
    if (this.closing.signal.aborted) return;
    this.window.update(visible);
    this.lists.update();
    if (visible === Boolean(this.visible)) return;
    this.visible = visible;
    this.root.setAttribute("aria-busy", "true"); // A hidden panel is not kept up to date.
    if (visible) this.ask({ kind: "shown" });
    else this.send({ kind: "hidden" });
  }

  focus() {
    this.root.focus({ preventScroll: true });
  }

  get panel() {
    return this.page.querySelector("[data-panel]")?.dataset.panel ?? "";
  }

  // While a question is open, only its own keys count.
  get scope() {
    return this.page.querySelector(".oc-dialog") ?? this.page;
  }

  send(message, buffers) {
    this.model.send({ ...message, viewer: this.viewer, panel: this.panel }, undefined, buffers);
  }

  ask(message, buffers) {
    this.awaited = `${this.viewer}-${++this.sent}`;
    this.root.setAttribute("aria-busy", "true");
    this.watch();
    this.send({ ...message, token: this.awaited }, buffers);
  }

  call(call, buffers) {
    clearTimeout(this.typing);
    this.typing = null;
    const fields = [...this.unsent].map(([name, value]) => [...JSON.parse(name), value]);
    this.unsent.clear();
    this.ask({ kind: "call", call, fields }, buffers);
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

  show() {
    const { html, answered, complete } = this.model.get("_page");
    const active = document.activeElement;
    const focused = this.root.contains(active);
    const question = () => this.page.querySelector(".oc-dialog > h2")?.textContent;
    const [asked, pressed] = [question(), active?.dataset?.call];
    if (html) patch(this.page, html);
    if (answered === this.awaited) this.awaited = null;
    if (focused) this.keepFocus(active, pressed, question() !== asked);
    this.root.dataset.complete = Boolean(complete);
    this.heard();
    this.showFields();
    this.lists.update();
    this.graphs.draw();
    if (this.awaited) return;
    this.root.setAttribute("aria-busy", String(!this.visible));
    // Keys that were typed ahead were not meant for an error, or for a question.
    if (this.page.querySelector(".oc-error, .oc-fault, .oc-cancelled") || (question() && question() !== asked)) this.waiting = [];
    this.stalled = false;
    while (!this.awaited && !this.stalled && this.waiting.length) this.waiting.shift()();
  }

  // A field that has moved must keep the focus, or the rest of a word would be taken for verdicts. A button that was
  // disabled or removed would hand the next key to JupyterLab.
  keepFocus(active, pressed, isAnotherQuestion) {
    const dialog = this.page.querySelector(".oc-dialog");
    if (dialog && isAnotherQuestion) {
      const first = ["[data-first]", ".oc-scroll :is(input, select)", ":scope > .oc-row > :last-child"];
      return first.map((selector) => dialog.querySelector(selector)).find(Boolean).focus();
    }
    const fields = !active.isConnected && active.dataset.field ? [...this.scope.querySelectorAll("[data-field]")] : [];
    const successor = fields.find(({ dataset }) => dataset.field === active.dataset.field || (dataset.keep && active.dataset.keep));
    if (successor && !isAnotherQuestion) {
      if (successor.dataset.field === active.dataset.field) {
        patchElement(active, successor);
        successor.replaceWith(active);
      }
      return (active.isConnected ? active : successor).focus({ preventScroll: true });
    }
    const isOther = pressed && JSON.parse(pressed)[0] !== JSON.parse(active.dataset.call ?? "[]")[0];
    if (!this.root.contains(document.activeElement) || active.disabled || isOther) this.focus();
  }

  nameOf(field) {
    return JSON.stringify([this.panel, field.dataset.field]);
  }

  showFields() {
    for (const field of this.page.querySelectorAll("[data-field]")) {
      const name = this.nameOf(field);
      const kept = !this.awaited && field.dataset.keep && draft(field.dataset.keep);
      if (kept && !field.getAttribute("value") && !this.unsent.has(name)) this.unsent.set(name, kept);
      const value = this.unsent.get(name) ?? (this.awaited ? field.value : field.getAttribute("value"));
      if (field.value !== value) field.value = value;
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
    if (event.target.closest(".oc-window")) return this.window.toggle();
    const target = event.target.closest("a, summary, [data-call]");
    if (!target?.dataset.call) return;
    // By the second half of a double click, the same place may hold a decision about something else.
    if (event.detail > 1 && !target.matches(".oc-quiet, .oc-twist, .oc-tick")) return target.querySelector(".oc-twist")?.click();
    if (event.detail || !this.root.contains(document.activeElement)) this.focus();
    this.call(JSON.parse(target.dataset.call));
  }

  keydown(event) {
    event.stopPropagation();
    const { target, key } = event;
    const isLetter = key?.length === 1 && (!(event.ctrlKey || event.metaKey || event.altKey) || event.getModifierState("AltGraph"));
    if (event.isComposing || !(isLetter || MOVES.includes(key) || ["Enter", "Escape", "Backspace"].includes(key))) return;
    if (key === "Escape" && this.progress.matches(".oc-running")) return this.model.send({ kind: "cancel" });
    const movesInList = ["ArrowUp", "ArrowDown"].includes(key) && "live" in target.dataset && !target.list;
    const isOwn = target.matches(TEXT)
      ? ["Enter", "Escape"].includes(key) || movesInList
      : key === "Escape" || (!target.matches("select") && (isLetter ? key !== " " : MOVES.includes(key) && this.movesList(target)));
    if (key === "Enter" && target.matches("tr")) target.click();
    if (!isOwn && !this.waiting.length) return;
    event.preventDefault();
    if (event.repeat && (this.awaited || !MOVES.includes(key))) return;
    if (this.waiting.length || (this.awaited && !target.matches(TEXT))) this.waiting.push(() => this.press(key));
    else this.press(key);
  }

  // Where there is no list, or the focus is in a region that scrolls, the arrows are left to scroll.
  movesList(target) {
    return !target.matches(".oc-scroll, .oc-ladder") && Boolean(this.scope.querySelector("[data-list]"));
  }

  // Keys act in order, each on the page that the earlier ones lead to. So a key that has waited may be part of a text.
  press(key) {
    const field = document.activeElement;
    if (!(field.matches(TEXT) && this.root.contains(field))) {
      if (field.matches("select") && key === "Escape" && !field.closest(".oc-dialog")) return this.focus();
      const target = this.scope.querySelector(`[data-key~="${CSS.escape(key.toLowerCase())}"]`);
      this.stalled = !target && LATE.includes(key.toLowerCase()) && this.root.dataset.complete === "false";
      if (this.stalled) return this.waiting.unshift(() => this.press(key));
      if (!target?.matches(TEXT)) return target?.click();
      target.focus();
      if ("live" in target.dataset) target.select();
    } else if (key.length === 1 || key === "Backspace") {
      const { selectionStart: start, selectionEnd: end } = field;
      field.setRangeText(key.length === 1 ? key : "", Math.max(start - (key.length > 1 && start === end), 0), end, "end");
      this.input({ target: field });
    } else {
      const submit = key === "Enter" && field.dataset.submit;
      // A search is sent at once, so that the next key acts on what it finds.
      if (submit || this.typing) this.call(submit ? JSON.parse(submit) : ["redraw"]);
      if (!(submit && this.scope !== this.page)) this.focus();
      if (MOVES.includes(key)) this.whenAnswered(() => this.press(key), "unshift");
    }
  }

  whenAnswered(step, where = "push") {
    if (this.awaited) this.waiting[where](step);
    else step();
  }

  input({ target }) {
    if (target.dataset.upload && target.files.length) return this.upload(target, target.files[0], 0);
    if (!target.dataset.field) return;
    this.unsent.set(this.nameOf(target), target.value);
    if (target.dataset.keep) draft(target.dataset.keep, target.value);
    if (target.matches("select")) {
      if (this.scope === this.page && !target.matches(":focus-visible")) this.focus();
      this.call(["redraw"]);
    } else if ("live" in target.dataset) {
      clearTimeout(this.typing);
      this.typing = setTimeout(() => this.call(["redraw"]), TYPING_PAUSE_MS);
    }
  }

  async upload(input, file, start, call = JSON.parse(input.dataset.upload)) {
    const end = start + UPLOAD_CHUNK_BYTES;
    const piece = await file.slice(start, end).arrayBuffer();
    this.call([...call, file.name, start, file.size], [piece]);
    if (end < file.size) this.whenAnswered(() => this.upload(input, file, end, call));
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
    if (message.spent) draft(message.spent, "");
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
