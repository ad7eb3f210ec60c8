// Draws each element that carries a pyvis network in `data-network`, in panels and in saved pages alike.
// Places come from the kernel, and colours from the style sheet, so that a graph follows the theme.

const SMALLEST_SCALE = 0.78; // On a page that scrolls, a graph is never smaller than this: it scrolls too.
const LARGEST_SCALE = 1.15;
const REGION_PADDING = 28;
const TONES = ["t0", "t1", "t2", "t3", "t4", "t5", "plain"];
const COLOURS = ["text", "muted", "paper", "bad", "accent", ...TONES, ...TONES.map((tone) => `${tone}-fill`)];

function palette(element) {
  const probe = element.appendChild(document.createElement("span"));
  const colours = {};
  for (const name of COLOURS) {
    probe.style.color = `var(--oc-${name})`;
    colours[name] = getComputedStyle(probe).color;
  }
  probe.remove();
  return colours;
}

// A title of null would give an empty tooltip.
function paintNode({ tone, outline, title, ...node }, colours) {
  if (title) node.title = title;
  const color = { background: colours[`${tone}-fill`], border: colours[outline] };
  return { ...node, color: { ...color, highlight: color, hover: color }, font: { ...node.font, color: node.shape === "text" ? colours[tone] : colours.text } };
}

function paintEdge({ tone, title, ...edge }, colours) {
  if (title) edge.title = title;
  const color = colours[tone];
  const font = { ...edge.font, color, background: colours.paper, strokeWidth: 0 };
  return { ...edge, color: { color, highlight: color, hover: color }, font };
}

class Graph {
  constructor(element, vis, onCall) {
    this.element = element;
    this.stage = element.appendChild(document.createElement("div"));
    this.network = element.network = new vis.Network(this.stage, {}, { autoResize: false });
    this.stage.firstChild.removeAttribute("tabindex");
    this.network.on("click", ({ nodes, edges }) => {
      const call = nodes.length ? null : this.data.edges[edges[0]]?.call;
      if (call) onCall(JSON.parse(call));
    });
    this.network.on("hoverEdge", ({ edge }) => this.stage.classList.toggle("oc-pointing", Boolean(this.data.edges[edge].call)));
    this.network.on("blurEdge", () => this.stage.classList.remove("oc-pointing"));
    // In a hidden tab the element has no size yet.
    this.sizes = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    this.region = element.closest(".oc-scroll");
    for (const one of [element, this.region].filter(Boolean)) this.sizes.observe(one);
  }

  draw() {
    const colours = palette(this.element);
    const drawn = JSON.stringify(colours) + this.element.dataset.network;
    if (drawn === this.drawn) return;
    this.drawn = drawn;
    this.data = JSON.parse(this.element.dataset.network);
    this.network.setOptions(this.data.options);
    this.network.setData({
      nodes: this.data.nodes.map((node) => paintNode(node, colours)),
      edges: this.data.edges.map((edge) => paintEdge(edge, colours)),
    });
    this.fit();
  }

  fit() {
    const room = this.element.clientWidth;
    if (!room || !this.data) return;
    const { width, height } = this.data;
    // On the desk it is shown whole, in what is in sight of its region.
    const legend = this.element.nextElementSibling.offsetHeight + REGION_PADDING;
    const isWhole = this.region && !this.region.closest(".oc-dialog");
    const scale = isWhole
      ? Math.min(LARGEST_SCALE, room / width, Math.max(this.region.clientHeight - legend, 100) / height)
      : Math.max(SMALLEST_SCALE, Math.min(this.region ? LARGEST_SCALE : 1, room / width));
    const size = { width: `${Math.max(room, Math.floor(width * scale))}px`, height: `${Math.ceil(height * scale)}px` };
    Object.assign(this.stage.style, size);
    this.network.setSize(size.width, size.height);
    this.network.moveTo({ position: { x: width / 2, y: height / 2 }, scale });
    this.network.redraw();
  }

  close() {
    this.data = null;
    this.sizes.disconnect();
    this.network.destroy();
  }
}

class Graphs {
  constructor(page, library, onCall) {
    Object.assign(this, { page, library, onCall, graphs: new Map() });
    // JupyterLab hides the page for one frame as it changes the theme.
    this.theme = new MutationObserver(() => requestAnimationFrame(() => setTimeout(() => this.draw())));
    this.theme.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw());
  }

  async draw() {
    for (const [element, graph] of this.graphs) {
      if (!this.page.contains(element) && this.graphs.delete(element)) graph.close();
    }
    if (!this.page.querySelector("[data-network]")) return;
    const vis = await this.library();
    for (const element of this.page.querySelectorAll("[data-network]")) {
      if (!this.graphs.has(element)) this.graphs.set(element, new Graph(element, vis, this.onCall));
      this.graphs.get(element).draw();
    }
  }

  close() {
    this.theme.disconnect();
    this.page.replaceChildren();
    this.draw();
  }
}
