// A fault tree to pan, zoom, fold and search, by mouse or by keyboard.

import { button, h, matches, searchBox } from "./dom.js";
import { colourOf, levelOf, targetChip } from "./levels.js";
import { look, store } from "./store.js";
import { WIDTH, findPaths, firstFolds, layOut } from "./tree-layout.js";

const OR = "M-13 28Q0 19 13 28Q13 9 0 0Q-13 9 -13 28z";
const HOUSE = "M0 0L13 11V28H-13V11z";
const SYMBOLS = {
  and: "M-13 28V13A13 13 0 0 1 13 13V28z",
  or: OR,
  atleast: OR,
  xor: `${OR}M-13 32Q0 23 13 32`,
  not: "M0 0a3 3 0 1 0 .01 0zM0 6L12 28H-12z",
  true: HOUSE,
  false: HOUSE,
};
const MARGIN = 24;
const LEAST_FIRST_ZOOM = 0.72;
const HELP =
  "Drag to pan, scroll to zoom. Keys: arrows move, Enter folds or selects, + and \u2212 zoom, 0 fits.";

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function kindOf(gate) {
  return gate.kind === "atleast"
    ? `${gate.k} of ${gate.events.length + gate.gates.length}`
    : gate.kind.toUpperCase();
}

export class TreeView {
  open = null; // the paths of the unfolded gates
  camera = null; // the shift and the zoom
  current = null; // the path of the node that the keyboard is on
  search = "";
  hit = -1;

  draw(logic, hazard, moreTools) {
    this.tops = logic.tops;
    this.gates = new Map(logic.gates.map((gate) => [gate.name, gate]));
    this.events = new Map(logic.events.map((event) => [event.name, event]));
    this.open ??= firstFolds(this.tops, this.gates);
    const wanted =
      store.view.gate &&
      findPaths(this.tops, this.gates, (name, gate) => gate && name === store.view.gate)[0];
    if (wanted) {
      [...wanted.above, wanted.path].forEach((path) => this.open.add(path));
      this.current = wanted.path;
      store.view.gate = "";
    }
    const hasDescriptions =
      hazard.description || [...logic.gates, ...logic.events].some((own) => own.text);
    this.layout = layOut(this.tops, this.gates, this.open, hasDescriptions);
    const { nodes, lines, width, height } = this.layout;
    if (!this.node(this.current)) this.current = nodes[0].path;
    const symbols = nodes.filter((node) => node.gate).map((node) => this.symbol(node));
    this.paper = h(
      "div.paper",
      {},
      svg(
        "svg",
        { width, height, "aria-hidden": true },
        svg("path", { d: lines, class: "lines" }),
        ...symbols,
      ),
      nodes.map((node) => this.box(node, hazard)),
    );
    this.frame = h(
      "div.frame",
      { role: "group", "aria-label": `Fault tree of ${hazard.name}. ${HELP}` },
      this.paper,
    );
    this.listen();
    // The size of the frame is known only once it is on the page.
    queueMicrotask(() => {
      this.camera ? this.move(0, 0) : this.fit(LEAST_FIRST_ZOOM);
      if (wanted) this.centreOn(this.node(wanted.path));
    });
    return [this.tools(moreTools), this.frame, h("small.help", {}, HELP)];
  }

  node(path) {
    return this.layout.nodes.find((own) => own.path === path);
  }

  isFound(name, gate) {
    return (
      this.search.trim() !== "" && matches(this.search, name, (gate ?? this.events.get(name)).text)
    );
  }

  hits() {
    return this.search.trim()
      ? findPaths(this.tops, this.gates, (name, gate) => this.isFound(name, gate))
      : [];
  }

  tools(more) {
    const oninput = (text) => {
      this.search = text;
      this.goToHit(0);
    };
    const onkeydown = (event) =>
      event.key === "Enter" && this.goToHit(this.hit + (event.shiftKey ? -1 : 1));
    const count = this.hits().length;
    return h(
      "div.bar.tools",
      {},
      searchBox("Search the tree", "Search the tree", this.search, oninput, { onkeydown }),
      this.search.trim() && [
        h("span.quiet", {}, count ? `${this.hit + 1} of ${count}` : "not found"),
        count > 1 && button("Next", () => this.goToHit(this.hit + 1)),
      ],
      h("span.spacer"),
      more,
      button("Fold all", () =>
        this.refold(
          new Set(this.layout.nodes.filter((node) => !node.parent).map((node) => node.path)),
        ),
      ),
      button(
        "Unfold a level",
        () => this.refold(new Set(this.layout.nodes.map((node) => node.path))),
        { disabled: this.layout.nodes.length > 1500 },
      ),
      button("\u2212", () => this.zoom(1 / 1.25), { "aria-label": "Zoom out" }),
      button("+", () => this.zoom(1.25), { "aria-label": "Zoom in" }),
      button("Fit", () => this.fit()),
    );
  }

  goToHit(number) {
    const hits = this.hits();
    this.hit = hits.length && (number + hits.length) % hits.length;
    const hit = hits[this.hit];
    hit?.above.forEach((path) => this.open.add(path));
    this.current = hit?.path ?? this.current;
    store.onChange();
    if (hit) this.centreOn(this.node(hit.path));
  }

  refold(open) {
    this.open = open;
    this.camera = null;
    store.onChange();
  }

  claimsAt(node) {
    return store.state.claims?.filter((claim) => claim.gate === node.name) ?? [];
  }

  symbol(node) {
    const { gate } = node;
    const hidden = this.open.has(node.path) ? 0 : gate.events.length + gate.gates.length;
    return svg(
      "g",
      { transform: `translate(${node.x + WIDTH / 2} ${node.y + node.height + 5})` },
      svg("path", {
        d: `M0 -5V0${SYMBOLS[gate.kind]}`,
        class: this.claimsAt(node).length ? "symbol claimed" : "symbol",
      }),
      svg("text", { x: -18, y: 20, "text-anchor": "end" }, kindOf(gate)),
      svg("text", { x: 18, y: 20, class: "folded" }, hidden ? `+${hidden} folded` : ""),
    );
  }

  box(node, hazard) {
    const { name, gate, path } = node;
    const { text } = gate ?? this.events.get(name);
    const element = gate ? null : store.elements.get(this.events.get(name).element);
    const claim = gate && this.claimsAt(node)[0];
    const isTop = !node.parent;
    const rank = isTop ? store.state.standard.levels.indexOf(hazard.target) : element?.rank;
    const classes = [
      "node",
      !gate && !element && "condition",
      claim && "claimed",
      !text && !claim && "bare",
      element && element.name === store.view.element && "selected",
      this.isFound(name, gate) && "found",
    ];
    const box = h(
      `button.${classes.filter(Boolean).join(".")}`,
      {
        type: "button",
        key: `node ${path}`,
        tabindex: path === this.current ? "0" : "-1",
        title: [name, gate && kindOf(gate), text].filter(Boolean).join("\n"),
        "aria-expanded": gate && String(this.open.has(path)),
        style: {
          left: `${node.x}px`,
          top: `${node.y}px`,
          width: `${WIDTH}px`,
          height: `${node.height}px`,
          background: colourOf(rank),
        },
        onclick: () => this.activate(node, element),
        onkeydown: (event) => this.onKey(event, node),
        onfocus: () => box.matches(":focus-visible") && this.reveal(node),
      },
      h(
        "span.name",
        {},
        h("strong", {}, name),
        isTop && targetChip(hazard.target),
        element && levelOf(element),
        !gate && !element && h("em", {}, "condition"),
      ),
      h("span.text", {}, text || (isTop && hazard.description)),
      claim && h("span.claim", {}, `${claim.id} ${claim.status}`),
    );
    return (node.box = box);
  }

  activate(node, element) {
    this.current = node.path;
    if (!node.gate) return look({ element: element?.name });
    if (!this.open.delete(node.path)) this.open.add(node.path);
    store.onChange();
    this.move((node.x - this.node(node.path).x) * this.camera.zoom, 0); // the gate stays under the pointer
  }

  onKey(event, node) {
    const siblings = node.parent?.inputs ?? this.layout.nodes.filter((own) => !own.parent);
    const beside = (step) => siblings[siblings.indexOf(node) + step];
    const inColumn = (step) => (beside(step)?.x === node.x ? beside(step) : null);
    const next = {
      ArrowUp: inColumn(-1) ?? node.parent,
      ArrowDown: node.inputs[0] ?? inColumn(1),
      ArrowLeft: siblings.findLast((own) => own.x < node.x),
      ArrowRight: siblings.find((own) => own.x > node.x),
    }[event.key];
    const camera = {
      "+": () => this.zoom(1.25),
      "=": () => this.zoom(1.25),
      "-": () => this.zoom(1 / 1.25),
      0: () => this.fit(),
    }[event.key];
    if (event.key.startsWith("Arrow")) event.preventDefault();
    if (!event.ctrlKey && !event.metaKey) camera?.();
    if (!next) return;
    this.current = next.path;
    [node.box.tabIndex, next.box.tabIndex] = [-1, 0];
    next.box.focus({ preventScroll: true });
  }

  listen() {
    const { frame } = this;
    let last = null;
    frame.addEventListener("pointerdown", (event) => (last = event));
    frame.addEventListener("pointermove", (event) => {
      if (!last || !event.buttons) return;
      const [x, y] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (!frame.hasPointerCapture(event.pointerId) && Math.hypot(x, y) < 5) return; // still a click
      frame.setPointerCapture(event.pointerId);
      this.move(x, y);
      last = event;
    });
    frame.addEventListener("pointerup", () => (last = null));
    frame.addEventListener("wheel", (event) => {
      event.preventDefault();
      const { left, top } = frame.getBoundingClientRect();
      this.zoom(Math.exp(-event.deltaY / 600), event.clientX - left, event.clientY - top);
    });
  }

  move(right, down) {
    this.camera.x += right;
    this.camera.y += down;
    const { x, y, zoom } = this.camera;
    this.paper.style.transform = `translate(${x}px, ${y}px) scale(${zoom})`;
  }

  /** Zoom, and keep one point of the frame where it is. */
  zoom(factor, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2) {
    const { camera } = this;
    const real = Math.min(2.5, Math.max(0.05, camera.zoom * factor)) / camera.zoom;
    camera.zoom *= real;
    this.move((camera.x - x) * (real - 1), (camera.y - y) * (real - 1));
  }

  fit(leastZoom = 0) {
    if (!this.frame.isConnected) return;
    const { width, height, nodes } = this.layout;
    const [across, down] = [this.frame.clientWidth, this.frame.clientHeight];
    const zoom = Math.max(
      leastZoom,
      Math.min(1, (across - 2 * MARGIN) / width, (down - 2 * MARGIN) / height),
    );
    const middle = width * zoom <= across ? width / 2 : nodes[0].x + WIDTH / 2;
    this.camera = { x: across / 2 - middle * zoom, y: MARGIN, zoom };
    this.move(0, 0);
  }

  centreOn(node) {
    const zoom = Math.max(this.camera.zoom, LEAST_FIRST_ZOOM);
    this.camera = {
      x: this.frame.clientWidth / 2 - (node.x + WIDTH / 2) * zoom,
      y: this.frame.clientHeight / 2 - node.y * zoom,
      zoom,
    };
    this.move(0, 0);
  }

  reveal(node) {
    if (!this.camera) return;
    const { x, y, zoom } = this.camera;
    const [left, top] = [x + node.x * zoom, y + node.y * zoom];
    const isInside =
      left >= 0 &&
      top >= 0 &&
      left + WIDTH * zoom <= this.frame.clientWidth &&
      top + node.height * zoom <= this.frame.clientHeight;
    if (!isInside) this.centreOn(node);
  }
}
