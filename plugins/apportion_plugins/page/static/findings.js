// What the further analyses found.

import { button, h, table } from "./dom.js";
import { setOption, store } from "./store.js";

const ON_REQUEST = { resources: "Find the fewest resources", budget: "Budget the failure rates" };
const MOST_ROWS = 1000;

export function findingsView() {
  const { findings, choices } = store.state;
  const isAsked = (name) => choices.some(({ kind, key }) => kind === "also" && key === name);
  const offers = Object.entries(ON_REQUEST).map(
    ([name, text]) => !isAsked(name) && button(text, () => setOption("also", name)),
  );
  return h("div.scroll", { key: "findings" }, h("div.bar", {}, offers), findings.map(card));
}

function card({ title, lines, listings }) {
  return h(
    "section.card",
    {},
    h("h2", {}, title),
    h(
      "dl",
      {},
      lines.map(([label, text]) => [h("dt", {}, label), h("dd", {}, text)]),
    ),
    listings.map(({ title: own, columns, rows }) => [
      h("h3", {}, own),
      table(columns, rows.slice(0, MOST_ROWS)),
      rows.length > MOST_ROWS && h("p.quiet", {}, "The workbook and the report have more rows."),
    ]),
  );
}
