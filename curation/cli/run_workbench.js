// A JupyterLab extension that runs the workbench notebook when it is opened, and after a restart of its kernel.
// It runs nothing but the one cell that ontocurate ships, so never code that someone has edited or sent.
// The outer object is what JupyterLab expects of a prebuilt extension; with no imports, nothing needs building.
(window._JUPYTERLAB ??= {})["ontocurate-workbench"] = {
  init() {},
  get: async () => () => ({ __esModule: true, default: { id: "ontocurate-workbench:run", autoStart: true, activate } }),
};

const FRONT_DOOR = "oc-front-door"; // While the notebook has this class, its panel fills the window.
const LOOK_MS = 100;

function activate(app) {
  const shipped = SHIPPED_CELL;
  const [watched, due] = [new WeakSet(), new WeakSet()];
  const isShipped = (notebook) => notebook.model?.cells?.get(0)?.sharedModel.getSource() === shipped;
  const curtain = makeCurtain(() => document.querySelector(`.${FRONT_DOOR}`)?.classList.remove(FRONT_DOOR));

  function watch(notebook) {
    watched.add(notebook);
    due.add(notebook);
    notebook.addClass(FRONT_DOOR);
    notebook.sessionContext.statusChanged.connect((_, status) => status.endsWith("restarting") && due.add(notebook));
    notebook.sessionContext.kernelChanged.connect(() => due.add(notebook));
  }

  async function runIfDue(notebook) {
    const kernel = notebook.sessionContext.session?.kernel;
    if (!due.has(notebook) || kernel?.connectionStatus !== "connected" || kernel.status !== "idle") return;
    due.delete(notebook);
    notebook.content.activeCellIndex = 0;
    notebook.content.deselectAll();
    // It is named, since of two notebooks that open at once, the current one may be the other.
    const done = await app.commands.execute("notebook:run-cell", { semanticWidget: notebook.id, activate: false });
    if (done === false && notebook.node.querySelector("[data-mime-type$=stderr]")) notebook.removeClass(FRONT_DOOR);
  }

  // Looking often is simpler, and surer, than following each signal of the shell, the document and the kernel.
  function look() {
    const notebooks = [...app.shell.widgets("main")].filter((one) => one.sessionContext && one.context?.isReady);
    const inSight = notebooks.filter((one) => one.isVisible && isShipped(one));
    for (const notebook of inSight) {
      if (!watched.has(notebook)) watch(notebook);
      runIfDue(notebook);
    }
    curtain.style.display = inSight.some((one) => one.hasClass(FRONT_DOOR)) ? "grid" : "none";
  }

  app.restored.then(() => (look(), setInterval(look, LOOK_MS)));
}

// It stands in for the workbench until that is there, and then lies under it.
function makeCurtain(lift) {
  const curtain = document.body.appendChild(document.createElement("div"));
  curtain.style.cssText = `position: fixed; inset: 0; z-index: 8999; display: none; place-content: center; gap: 16px;
    background: var(--jp-layout-color1); color: var(--jp-ui-font-color1); font: 17px system-ui, sans-serif`;
  curtain.innerHTML = `Starting ontocurate…<button class="jp-mod-styled jp-mod-reject">Show the notebook</button>`;
  curtain.lastChild.onclick = lift;
  return curtain;
}
