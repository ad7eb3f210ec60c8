// Lets a panel fill the browser's window. JupyterLab's own boxes confine whatever is inside them, so the panel moves
// out of its cell, and the rest of the page takes no keys meanwhile. JupyterLab's dialogs still come above it.

const FRONT_DOOR = "oc-front-door"; // `ontocurate lab` puts this class on the workbench's notebook.

class FullWindow {
  constructor(home, root) {
    Object.assign(this, { home, root, wish: null });
  }

  get isFull() {
    return this.root.parentNode === document.body;
  }

  toggle() {
    this.wish = !this.isFull;
    this.home.closest(`.${FRONT_DOOR}`)?.classList.remove(FRONT_DOOR);
    this.update();
    if (!this.wish) this.home.scrollIntoView({ block: "nearest" });
  }

  update(visible = this.home.offsetWidth > 0) {
    const full = visible && (this.wish ?? Boolean(this.home.closest(`.${FRONT_DOOR}`)));
    if (full === this.isFull) return;
    (full ? document.body : this.home).append(this.root);
    this.root.classList.toggle("oc-full", full);
    document.getElementById("main")?.toggleAttribute("inert", Boolean(document.querySelector(".oc-full")));
    if (visible) this.root.focus({ preventScroll: true });
  }
}
