// Every option of the command line, as a form.

import { field, form, h, select, submitButton } from "./dom.js";
import { setOption, store, takeBack } from "./store.js";

const GROUPS = [
  ["Rules and costs", ["study"]],
  ["Solving", ["solving", "time"]],
  ["Further analyses", ["analysis"]],
  ["Document header", ["document"]],
  ["Reading", ["opening", "reading"]],
];
const FREE_TEXT = ["costs", "objective"]; // their offers are only the common values

export function settingsView() {
  const cards = GROUPS.map(([title, stages]) => {
    const options = store.state.options.filter((option) => stages.includes(option.stage));
    const rows = options.map((option) => [
      h("div", {}, h("strong", {}, option.title), h("small", {}, option.flag)),
      control(option),
      h("div.quiet", {}, option.help),
    ]);
    return h("section.card", {}, h("h2", {}, title), h("div.settings", {}, rows));
  });
  return h("div.scroll", { key: "settings" }, cards);
}

function control({ name, title, value, offers, repeats, form: shape }) {
  const set = (own) => (own ? setOption(name, own) : takeBack(name, ""));
  if (offers.length && !FREE_TEXT.includes(name)) {
    return h(
      "div",
      {},
      select(
        title,
        [["", "(as the files say)"], ...new Set([...offers, value].filter(Boolean))],
        value,
        set,
      ),
    );
  }
  const input = field(title, {
    key: `${title} ${value}`,
    value,
    placeholder: shape,
    required: repeats,
    list: `offers-${name}`,
  });
  const list = h(
    "datalist",
    { id: `offers-${name}` },
    offers.map((offer) => h("option", { value: offer })),
  );
  return form(set, input, list, submitButton(repeats ? "Add" : "Set", `set ${name}`));
}
