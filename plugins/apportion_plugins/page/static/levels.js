// How a level is shown: always in letters, with its colour behind them.

import { h } from "./dom.js";
import { look, store } from "./store.js";

export function colourOf(rank) {
  return store.state.standard?.colours[rank] ?? "";
}

export function chip(text, rank) {
  return h("span.chip", { style: { background: colourOf(rank) } }, text);
}

export function targetChip(level) {
  return chip(level ?? "no target", store.state.standard?.levels.indexOf(level));
}

/** An element's level, and the level that it had before the last change, if it moved. */
export function levelOf(element) {
  if (element?.rank === undefined) return chip("?");
  const isUp = element.rank > store.state.standard.levels.indexOf(element.was);
  const moved =
    element.was && h("span.moved", {}, `${isUp ? "\u25b2" : "\u25bc"} was ${element.was}`);
  return [chip(element.level, element.rank), moved];
}

export function limitText([relation, level]) {
  return `${{ "=": "pinned at", "<=": "at most", ">=": "at least" }[relation]} ${level}`;
}

/** The element that an event belongs to, or the element with that name. */
export function elementOf(name) {
  return store.elements.get(name) ?? store.state.elements.find((own) => own.events.includes(name));
}

/** A name with its level, which opens its details. */
export function member(name, key) {
  const element = elementOf(name);
  if (!element) return h("span.member", {}, name);
  const props = {
    type: "button",
    key: `${key} ${name}`,
    title: element.text,
    onclick: () => look({ element: element.name }),
  };
  return h("button.member", props, name, " ", levelOf(element));
}
