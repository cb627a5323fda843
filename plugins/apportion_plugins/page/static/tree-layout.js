// Where the boxes of a fault tree go. A gate that is used twice is drawn twice.

export const WIDTH = 156;
const GAP = 14;
const SYMBOL = 46; // the room for a gate's symbol, under its box
const SPINE = 14; // the room for the line beside a column of events
const FIRST_COLUMNS = 7;
const MOST_STACKED = 8;

/** A gate at one place in the drawing. Its `path` from the top tells it from its other places. */
function gateNode(name, parent, gates) {
  return {
    name,
    gate: gates.get(name),
    parent,
    path: `${parent?.path ?? ""}\n${name}`,
    inputs: [],
  };
}

function columnCount(gate) {
  return gate.gates.length + Math.ceil(gate.events.length / MOST_STACKED);
}

/** The paths to unfold at first: from the top down, while the tree stays about a screen wide. */
export function firstFolds(tops, gates) {
  const open = new Set();
  const pending = tops.map((top) => gateNode(top, null, gates));
  let columns = 0;
  for (const node of pending) {
    const more = columnCount(node.gate) - 1;
    if (node.parent && (columns + more >= FIRST_COLUMNS || open.size > 40)) continue;
    columns += more;
    open.add(node.path);
    pending.push(...node.gate.gates.map((name) => gateNode(name, node, gates)));
  }
  return open;
}

/** All nodes in reading order, each with x and y, the lines between them, and the size of all. */
export function layOut(tops, gates, open, hasDescriptions) {
  const heights = hasDescriptions ? { gate: 62, event: 52 } : { gate: 40, event: 36 };
  const nodes = [];
  const lines = [];
  let right = 0;

  function place(node, y) {
    nodes.push(Object.assign(node, { y, height: heights.gate }));
    const { events, gates: below } = node.gate;
    if (!open.has(node.path) || !(events.length + below.length)) {
      node.x = right;
      right += WIDTH + GAP;
      return;
    }
    const bar = y + heights.gate + SYMBOL;
    const drops = [];
    for (let start = 0; start < events.length; start += MOST_STACKED) {
      drops.push(placeColumn(node, events.slice(start, start + MOST_STACKED), bar));
    }
    for (const name of new Set(below)) {
      const input = gateNode(name, node, gates);
      node.inputs.push(input);
      place(input, bar + GAP);
      drops.push(input.x + WIDTH / 2);
      lines.push(`M${drops.at(-1)} ${bar}v${GAP}`);
    }
    const middle = (node.inputs[0].x + node.inputs.at(-1).x + WIDTH) / 2;
    node.x = middle - WIDTH / 2;
    lines.push(
      `M${middle} ${bar - GAP}V${bar}M${Math.min(middle, drops[0])} ${bar}H${Math.max(middle, drops.at(-1))}`,
    );
  }

  function placeColumn(parent, names, bar) {
    const spine = right + 2;
    [...new Set(names)].forEach((name, row) => {
      const y = bar + GAP + row * (heights.event + 6);
      const node = {
        name,
        parent,
        path: `${parent.path}\t${name}`,
        x: right + SPINE,
        y,
        height: heights.event,
        inputs: [],
      };
      parent.inputs.push(node);
      nodes.push(node);
      lines.push(
        `M${node.x} ${y + heights.event / 2}H${spine}V${row ? y - 6 - heights.event / 2 : bar}`,
      );
    });
    right += SPINE + WIDTH + GAP;
    return spine;
  }

  for (const top of tops) place(gateNode(top, null, gates), 0);
  const height = nodes.reduce(
    (most, node) => Math.max(most, node.y + node.height + (node.gate ? SYMBOL : 0)),
    0,
  );
  return { nodes, lines: lines.join(""), width: right - GAP, height };
}

/** For each gate and event that passes a test, its path and those of the gates above it. */
export function findPaths(tops, gates, isWanted) {
  const found = [];
  const seen = new Set();
  const pending = tops.map((top) => gateNode(top, null, gates));
  for (const node of pending) {
    if (seen.has(node.name)) continue;
    seen.add(node.name);
    if (isWanted(node.name, node.gate))
      found.push({ path: node.path, above: pathsUp(node.parent) });
    for (const name of node.gate.events.filter((own) => isWanted(own, null))) {
      found.push({ path: `${node.path}\t${name}`, above: pathsUp(node) });
    }
    pending.push(...node.gate.gates.map((name) => gateNode(name, node, gates)));
  }
  return found;
}

function pathsUp(node) {
  const paths = [];
  for (let own = node; own; own = own.parent) paths.push(own.path);
  return paths;
}
