// The side panel: the selected element with its reason, or a summary; then the user's choices.

import { button, counted, field, form, h, once, redraw, select, submitButton } from "./dom.js";
import { chip, levelOf, limitText, member } from "./levels.js";
import { ask, change, look, setOption, store, takeBack } from "./store.js";

const MOST_MOVES = 12;
let explained = { key: null };

export function sidePanel() {
  const element = store.elements.get(store.view.element);
  return [element ? elementPanel(element) : summary(), choices()];
}

export function conflictList(conflict, key = "conflict") {
  return h(
    "ul",
    {},
    conflict.map(({ text, place, choice }) =>
      h(
        "li",
        {},
        text,
        " ",
        place && h("span.quiet", {}, `[${place}]`),
        choice &&
          button("Take back", () => takeBack(choice.kind, choice.key), { key: `${key} ${text}` }),
      ),
    ),
  );
}

function summary() {
  const { result, standard, elements } = store.state;
  if (!result?.valid) return null;
  const counts = standard.levels.map((level, rank) =>
    h("div", {}, chip(level, rank), elements.filter((own) => own.rank === rank).length),
  );
  return h(
    "section",
    {},
    h("h2", {}, standard.title),
    store.state.questions.length > 0 &&
      h("p", {}, "All of this holds only if the input was read rightly."),
    h("div.counts", { "aria-label": "Elements at each level" }, counts),
    h(
      "dl",
      {},
      result.summary.map(([name, text]) => [h("dt", {}, name), h("dd", {}, text)]),
    ),
    h(
      "p.quiet",
      {},
      "Select an element to see why it has its level, and to pin it or change its costs.",
    ),
  );
}

function choices() {
  const items = store.state.choices.map(({ kind, key, text }) =>
    h(
      "li",
      {},
      h("span", {}, text),
      button(
        "\u00d7",
        once(() => takeBack(kind, key)),
        {
          key: `choice ${kind} ${key}`,
          "aria-label": `Take back: ${text}`,
          title: "Take back",
        },
      ),
    ),
  );
  return h(
    "section",
    { id: "choices", key: "choices" },
    h("h2", {}, "Your choices"),
    items.length ? h("ul.choices", {}, items) : h("p.quiet", {}, "None yet."),
  );
}

function elementPanel(element) {
  const { name, text, attributes, events } = element;
  const facts = { ...attributes, ...(events.join() === name ? {} : { Events: events.join(", ") }) };
  return h(
    "section",
    { id: "element", key: `details ${name}` },
    h(
      "div.title",
      {},
      h("h2", {}, name, " ", levelOf(element)),
      button("\u00d7", () => look({ element: "" }), {
        key: "close",
        "aria-label": "Close the details",
      }),
    ),
    text && h("p", {}, text),
    h(
      "dl",
      {},
      Object.entries(facts).map(([title, value]) => [h("dt", {}, title), h("dd", {}, value)]),
    ),
    h("h3", {}, "Pin or cap its level"),
    limitForm(element),
    element.rank > 0 && explanation(element),
    h("h3", {}, "Its costs"),
    costsForm(element),
    h("h3", {}, "It is not independent of"),
    coupleForm(element),
    events.join() === name &&
      h(
        "p",
        {},
        button("Nobody develops it: make it a condition", () => setOption("condition", name), {
          class: "link",
        }),
      ),
  );
}

function limitForm({ name, rank, limit }) {
  const { labelled } = store.state.standard;
  const draft = (what) => ({ key: `${what} ${name} ${limit} ${rank}`, "data-draft": true });
  return [
    form(
      (relation, level) => change("limit", { element: name, relation, level }),
      select(
        "Kind of limit",
        [
          ["=", "Pin at"],
          ["<=", "At most"],
          [">=", "At least"],
        ],
        limit?.[0],
        null,
        draft("relation"),
      ),
      select("Level", labelled, limit?.[1] ?? labelled[rank], null, draft("level")),
      submitButton("Apply"),
    ),
    limit &&
      h(
        "p",
        {},
        `It is ${limitText(limit)}. `,
        button("Release", () => takeBack("limit", name), { class: "link" }),
      ),
  ];
}

function costsForm({ name, costs }) {
  const { levels } = store.state.standard;
  const fields = costs.map((cost, rank) =>
    h(
      "label",
      {},
      levels[rank],
      field(`Cost at ${levels[rank]}`, {
        key: `cost ${name} ${rank} ${cost}`,
        value: cost,
        inputmode: "decimal",
        pattern: "[0-9]*[.]?[0-9]*",
        title: "A number with a decimal point, or blank",
      }),
    ),
  );
  const submit = (...values) =>
    setOption("own_costs", `${name}=${values.map((value) => value || "-")}`);
  return [
    form(submit, h("div.costs", {}, fields), submitButton("Set", "set costs")),
    h("small", {}, "A blank level is not on offer."),
  ];
}

function coupleForm({ name }) {
  const other = field("The other element", {
    key: `other ${name}`,
    list: "element-names",
    placeholder: "another element",
    required: true,
  });
  const names = h("datalist", { id: "element-names" });
  other.addEventListener(
    "focus",
    () =>
      redraw(
        names,
        store.state.elements.map((own) => h("option", { value: own.name }, own.text)),
      ),
    { once: true },
  );
  return form(
    (second) => change("couple", { first: name, second }),
    other,
    names,
    submitButton("Add", "add pair"),
  );
}

/** The reason, then the price of one level lower. Both are asked once for each result. */
function explanation(element) {
  const key = `${store.state.run} ${element.name}`;
  if (explained.key !== key) {
    const waiting = () => h("div", {}, h("p.quiet", {}, "Working it out\u2026"));
    explained = { key, reason: waiting(), lower: waiting() };
    explain(explained, element.name);
  }
  const lower = store.state.standard.labelled[element.rank - 1];
  return [
    h("h3", {}, "Why this level"),
    explained.reason,
    h("h3", {}, `At ${lower} instead`),
    explained.lower,
  ];
}

async function explain(parts, element) {
  for (const [what, draw] of [
    ["reason", reason],
    ["lower", oneLower],
  ]) {
    const content = await ask(what, { element }).then(draw, (error) =>
      h("p.quiet", {}, error.message),
    );
    if (explained !== parts) return;
    redraw(parts[what], content);
  }
}

function reason({ cut_sets, count, complete, constraints, tied_to, not_independent }) {
  const more = count - cut_sets.length;
  const sets = cut_sets.map(({ hazard, events }, number) =>
    h(
      "div.set",
      {},
      h("small", {}, hazard),
      events.map((name) => member(name, `reason ${number}`)),
    ),
  );
  const isFree = !count && !constraints.length;
  return [
    constraints.map((text) => h("p", {}, text)),
    count > 0 &&
      h(
        "p",
        {},
        `One level lower, ${complete ? "" : "at least "}${counted(count, "cut set")} would fall short:`,
      ),
    sets[0],
    count > 1 &&
      h(
        "details",
        { key: "more sets" },
        h("summary", {}, "More of them"),
        sets.slice(1),
        more > 0 && h("p.quiet", {}, `and ${more} more`),
      ),
    not_independent.map((text) => h("p", {}, text)),
    tied_to.length > 0 && h("p", {}, `It shares its level with ${tied_to.join(", ")}.`),
    isFree &&
      h(
        "p",
        {},
        complete
          ? "No cut set and no constraint holds it there."
          : "Time ran out before a reason was found.",
      ),
  ];
}

function oneLower({ status, cost, change: difference, moves, conflict }) {
  if (status === "infeasible")
    return [
      h("p", {}, "No valid allocation has it there. These would clash:"),
      conflictList(conflict, "lower"),
    ];
  if (cost === null) return h("p", {}, "Time ran out before an allocation was found.");
  return [
    h(
      "p",
      {},
      "The study would cost ",
      h("strong", {}, `${cost} (${difference === "0" ? "the same" : difference})`),
      status === "optimal" ? "." : ", or perhaps less.",
    ),
    h(
      "ul",
      {},
      moves
        .slice(0, MOST_MOVES)
        .map(([name, from, to]) => h("li", {}, `${name}: ${from} \u2192 ${to}`)),
    ),
    moves.length > MOST_MOVES &&
      h("p.quiet", {}, `and ${moves.length - MOST_MOVES} more would move`),
  ];
}
