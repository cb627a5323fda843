// The allocation, as a table that sorts and filters.

import { button, counted, h, matches, searchBox, select, table } from "./dom.js";
import { levelOf, limitText } from "./levels.js";
import { look, store } from "./store.js";

const ROWS_A_PAGE = 200;
const COLUMNS = {
  Element: (element) => element.name,
  Description: (element) => element.text,
  Level: (element) => element.rank ?? -1,
  Cost: (element) => Number(element.costs[element.rank] ?? 0),
  "Your choice": (element) => (element.limit ? limitText(element.limit) : ""),
};
const byText = new Intl.Collator("en", { numeric: true }).compare;
const shown = { search: "", only: "", column: "Element", direction: 1, pages: 1 };

function show(changes) {
  Object.assign(shown, { pages: 1 }, changes);
  store.onChange();
}

function isWanted(element) {
  const kinds = { "": true, moved: element.was, chosen: element.limit };
  const isKind = shown.only in kinds ? kinds[shown.only] : String(element.rank) === shown.only;
  return (
    isKind && matches(shown.search, element.name, element.text, Object.values(element.attributes))
  );
}

function compare(a, b) {
  const [x, y] = [a, b].map(COLUMNS[shown.column]);
  return shown.direction * (typeof x === "number" ? x - y : byText(x, y));
}

function heading(column) {
  const direction = column === shown.column ? shown.direction : 0;
  const [order, arrow] = {
    1: ["ascending", " \u25b2"],
    "-1": ["descending", " \u25bc"],
    0: [null, ""],
  }[direction];
  return h(
    "th",
    { scope: "col", "aria-sort": order },
    button(column + arrow, () => show({ column, direction: -direction || 1 }), {
      key: `sort ${column}`,
    }),
  );
}

function row(element) {
  const open = () => look({ element: element.name });
  const name = h("button.link", { type: "button", key: `row ${element.name}` }, element.name);
  const cells = [
    name,
    element.text,
    levelOf(element),
    element.costs[element.rank],
    COLUMNS["Your choice"](element),
  ];
  return h(
    element.name === store.view.element ? "tr.selected" : "tr",
    { onclick: open },
    cells.map((cell) => h("td", {}, cell)),
  );
}

export function allocationView() {
  const { elements, standard } = store.state;
  const found = elements.filter(isWanted).sort(compare);
  const levels = standard.labelled.map((level, rank) => [
    String(rank),
    `${level} (${elements.filter((own) => own.rank === rank).length})`,
  ]);
  const most = shown.pages * ROWS_A_PAGE;
  return [
    h(
      "div.bar.tools",
      {},
      searchBox("Filter the elements", "Filter", shown.search, (text) => show({ search: text })),
      select(
        "Show",
        [
          ["", "All elements"],
          ["moved", "Those that moved"],
          ["chosen", "Pinned or capped"],
          ...levels,
        ],
        shown.only,
        (only) => show({ only }),
      ),
      h("span.quiet", {}, `${found.length} of ${counted(elements.length, "element")}`),
    ),
    h(
      "div.scroll.flush.rows",
      { key: "allocation" },
      table(Object.keys(COLUMNS).map(heading), found.slice(0, most).map(row)),
      found.length > most &&
        h(
          "div.bar.tools",
          {},
          button("Show more", () => show({ pages: shown.pages + 1 })),
        ),
    ),
  ];
}
