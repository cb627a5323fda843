// The study as the server last gave it, what the user is looking at, and the calls to the server.

import { button, h } from "./dom.js";

const API = new URL("../api/", import.meta.url);

export const store = {
  state: null,
  elements: new Map(),
  isSlow: false,
  onChange: () => {},
  // The address holds this, so that a reload comes back to the same place.
  view: Object.fromEntries(new URLSearchParams(location.hash.slice(1))),
};

/** Look at another `tab`, `hazard` or `element`, or at the `gate` of a claim. */
export function look(changes) {
  Object.assign(store.view, changes);
  const stated = Object.entries(store.view).filter(([, value]) => value);
  history.replaceState(null, "", `#${new URLSearchParams(stated)}`);
  store.onChange();
}

export async function call(path, query = {}, options = {}) {
  const response = await fetch(new URL(`${path}?${new URLSearchParams(query)}`, API), options);
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

export async function ask(path, query) {
  return (await call(path, query)).json();
}

let lastChange = Promise.resolve();

/** Change the study, after all earlier changes. The page is redrawn when the server reports it. */
export function change(path, body = {}) {
  lastChange = lastChange.then(() => send(path, body));
  return lastChange;
}

async function send(path, body) {
  const json = { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  try {
    await call(path, {}, { method: "POST", ...(body instanceof FormData ? { body } : json) });
  } catch (error) {
    tell(error.message);
  }
}

export const setOption = (name, value) => change("option", { name, value });
export const takeBack = (kind, key) => change("remove", { kind, key });

/** A message that stays until it is closed. */
export function tell(text) {
  const message = h(
    "div.message",
    {},
    h("span", {}, text),
    button("Close", () => message.remove()),
  );
  document.getElementById("messages").append(message);
}
