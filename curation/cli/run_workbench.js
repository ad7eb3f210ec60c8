// A JupyterLab extension that runs the workbench notebook when it is opened, and after a restart of its kernel.
// It runs nothing but the one cell that ontocurate ships, so never code that someone has edited or sent.
// The outer object is what JupyterLab expects of a prebuilt extension; with no imports, nothing needs building.
(window._JUPYTERLAB ??= {})["ontocurate-workbench"] = {
  init() {},
  get: async () => () => ({ __esModule: true, default: { id: "ontocurate-workbench:run", autoStart: true, activate } }),
};

function activate(app) {
  const shipped = SHIPPED_CELL;
  const watched = new WeakSet();

  function watch(notebook) {
    const session = notebook?.sessionContext;
    if (!session || !notebook.model?.cells || watched.has(notebook)) return;
    watched.add(notebook);
    let due = true;

    function runIfDue() {
      const kernel = session.session?.kernel;
      if (!due || !notebook.context.isReady || app.shell.currentWidget !== notebook) return;
      if (kernel?.connectionStatus !== "connected" || kernel.status !== "idle") return;
      due = false;
      if (notebook.model.cells.get(0)?.sharedModel.getSource() !== shipped) return;
      notebook.content.activeCellIndex = 0;
      notebook.content.deselectAll();
      app.commands.execute("notebook:run-cell");
    }

    session.statusChanged.connect((_, status) => {
      if (status.endsWith("restarting")) due = true;
      runIfDue();
    });
    session.kernelChanged.connect(() => (due = true));
    session.connectionStatusChanged.connect(runIfDue);
    app.shell.currentChanged.connect(runIfDue);
    Promise.all([notebook.context.ready, session.ready]).then(runIfDue);
  }

  app.restored.then(() => {
    watch(app.shell.currentWidget);
    app.shell.currentChanged.connect(() => watch(app.shell.currentWidget));
  });
}
