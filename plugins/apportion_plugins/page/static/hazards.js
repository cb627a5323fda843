// The list of hazards, and one hazard's tree or cut sets.

import { button, counted, h, matches, searchBox } from "./dom.js";
import { member, targetChip } from "./levels.js";
import { ask, look, store, tell } from "./store.js";
import { TreeView } from "./tree.js";

const shown = { filter: "", search: "", pages: 1, prefersList: false };
const trees = new Map(); // by hazard, so that each keeps its folds and its zoom
let loaded = { query: null, logic: null };

function show(changes) {
  Object.assign(shown, changes);
  store.onChange();
}

export function hazardsView() {
  const hazards = store.state.reading.hazards.filter((own) => own.logic);
  const current = hazards.find((own) => own.name === store.view.hazard) ?? hazards[0];
  if (!current) return h("p.empty", {}, "No hazard has a tree or cut sets.");
  const items = hazards
    .filter((own) => matches(shown.filter, own.name, own.description))
    .map((own) => {
      function onclick() {
        Object.assign(shown, { search: "", pages: 1 });
        look({ hazard: own.name });
      }
      return h(
        "button",
        {
          type: "button",
          key: `hazard ${own.name}`,
          "aria-current": own === current && "true",
          onclick,
        },
        h("span", {}, h("strong", {}, own.name), targetChip(own.target)),
        h("small", {}, own.description),
      );
    });
  const filter = searchBox("Filter the hazards", "Filter hazards", shown.filter, (text) =>
    show({ filter: text }),
  );
  return h(
    "div.hazards",
    {},
    h("nav", { key: "hazards", "aria-label": "Hazards" }, hazards.length > 8 && filter, items),
    h("div.logic", {}, logicOf(current)),
  );
}

function logicOf(hazard) {
  load(hazard.name);
  const { logic } = loaded;
  if (logic?.name !== hazard.name) return h("p.empty", {}, "Loading\u2026");
  const isList = !logic.tops.length || (logic.listed > 0 && shown.prefersList);
  const other =
    logic.tops.length > 0 &&
    logic.listed > 0 &&
    button(
      isList ? "Show the tree" : "Show the listed cut sets",
      () => show({ prefersList: !isList }),
      { key: "other logic" },
    );
  if (isList) return cutSets(logic, other);
  if (!trees.has(hazard.name)) trees.set(hazard.name, new TreeView());
  return trees.get(hazard.name).draw(logic, hazard, other);
}

async function load(name) {
  const query = { name, search: shown.search, pages: shown.pages, run: store.state.run };
  if (JSON.stringify(query) === JSON.stringify(loaded.query)) return;
  loaded.query = query;
  try {
    const logic = await ask("hazard", query);
    if (loaded.query !== query) return;
    loaded = { query, logic };
    store.onChange();
  } catch (error) {
    if (store.state.run === query.run && store.state.phase === "done") tell(error.message);
  }
}

function cutSets({ cut_sets, listed, matching }, other) {
  const search = searchBox("Search the cut sets", "Search events", shown.search, (text) =>
    show({ search: text, pages: 1 }),
  );
  return [
    h(
      "div.bar.tools",
      {},
      search,
      h(
        "span.quiet",
        {},
        `${matching.toLocaleString("en")} of ${counted(listed, "cut set")}, the shortest first`,
      ),
      other,
    ),
    h(
      "div.scroll",
      { key: "cut sets" },
      h(
        "ol.sets",
        {},
        cut_sets.map((events, number) =>
          h(
            "li.set",
            {},
            events.map((name) => member(name, `set ${number}`)),
          ),
        ),
      ),
      matching > cut_sets.length && button("Show more", () => show({ pages: shown.pages + 1 })),
    ),
  ];
}
