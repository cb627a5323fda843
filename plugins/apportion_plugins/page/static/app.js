// The frame of the page: it follows the server, and draws the header, the tabs and the notices.

import { allocationView } from "./allocation.js";
import { claimsView } from "./claims.js";
import { conflictList, sidePanel } from "./side.js";
import { button, counted, h, redraw } from "./dom.js";
import { findingsView } from "./findings.js";
import { hazardsView } from "./hazards.js";
import { addFiles, inputsView, refusalBox, startView } from "./inputs.js";
import { settingsView } from "./settings.js";
import { ask, call, change, look, store, tell } from "./store.js";

const $ = (id) => document.getElementById(id);
const TABS = {
  hazards: ["Hazards", hazardsView],
  allocation: ["Allocation", allocationView],
  claims: ["Independence", claimsView],
  findings: ["Analyses", findingsView],
  inputs: ["What was read", inputsView],
  settings: ["Settings", settingsView],
};
const VERDICTS = {
  optimal: "Valid, proven best",
  feasible: "Valid, not proven best",
  infeasible: "No valid allocation",
  unknown: "No allocation found in time",
};
const RETRY_MILLISECONDS = 1500;

function currentTab() {
  const { refusal, elements } = store.state;
  const { tab } = store.view;
  if (tab === "settings" || (tab in TABS && elements.length && !refusal)) return tab;
  return refusal || !elements.length ? "inputs" : "hazards";
}

function draw() {
  const { state } = store;
  // Reading is usually over at once, so the last picture stays, greyed, instead of flashing.
  const isReading = state.phase === "reading" && state.files.length > 0;
  document.body.dataset.phase = state.phase;
  redraw($("status"), status(state));
  redraw($("actions"), actions(state));
  $("body").classList.toggle("stale", isReading);
  if (isReading) return;
  const tab = state.files.length ? currentTab() : null;
  document.title = state.files.length ? `${state.files[0]} \u2013 apportion` : "apportion";
  $("tabs").hidden = $("side").hidden = !tab;
  redraw($("tabs"), tabs(state, tab));
  redraw($("notices"), notices(state, tab));
  redraw($("view"), tab ? TABS[tab][1]() : startView());
  redraw($("side"), sidePanel());
}

function status({ result, refusal, files, elements }) {
  if (refusal) return h("span.verdict.bad", {}, "Cannot be solved yet");
  if (!result) return files.length > 0 && h("span.verdict", {}, "Solving\u2026");
  const mood = result.status === "optimal" ? "good" : result.valid ? "fair" : "bad";
  const moved = elements.filter((element) => element.was).length;
  const hasChanged = result.change !== null && (moved > 0 || result.change !== "0");
  return [
    h(`span.verdict.${mood}`, {}, VERDICTS[result.status]),
    result.valid && h("span", {}, "Cost ", h("strong", { id: "cost" }, result.cost)),
    result.status === "feasible" &&
      result.bound &&
      h("span.quiet", {}, `none costs under ${result.bound}`),
    hasChanged &&
      h(
        "span.moved",
        { id: "change" },
        `${result.change} in cost, ${counted(moved, "element")} moved`,
      ),
  ];
}

function drawProgress({ message, seconds, limit }) {
  const isLong = store.state.phase !== "done" && seconds > 0.5;
  if (!isLong) return $("progress").replaceChildren();
  // These are updated in place: a button that is replaced while it is pressed gets no click.
  if (!$("progress").firstChild) {
    $("progress").append(
      h("progress", { "aria-label": "Time used" }),
      h("span"),
      button("Stop", () => change("stop"), { title: "Stop, and keep the best so far" }),
    );
  }
  const [bar, text] = $("progress").children;
  Object.assign(bar, { max: limit, value: seconds });
  text.textContent = `${Math.floor(seconds)} s, ${message}`;
}

function actions(state) {
  const offers = (isRare) =>
    state.downloads
      .filter((own) => own.is_rare === isRare)
      .map((offer) => {
        const props = {
          type: "button",
          key: `${offer.exporter} ${offer.name}`,
          onclick: () => download(offer),
        };
        return h("button", props, offer.title, h("small", {}, offer.name));
      });
  return [
    state.unsaved && h("span.quiet", {}, "Choices not downloaded"),
    button("Undo", () => change("undo"), { disabled: !state.can_undo, title: "Ctrl+Z" }),
    button("Redo", () => change("redo"), { disabled: !state.can_redo, title: "Ctrl+Y" }),
    state.downloads.length > 0 &&
      h(
        "details.menu",
        { key: "downloads", id: "downloads" },
        h("summary", { key: "Download" }, "Download"),
        h(
          "div",
          {},
          offers(false),
          offers(true).length > 0 &&
            h("details", { key: "rare" }, h("summary", {}, "Other formats"), offers(true)),
        ),
      ),
  ];
}

async function download({ exporter, name }) {
  closeMenu();
  const waiting = h("div.message", {}, `Writing ${name}\u2026`);
  $("messages").append(waiting);
  try {
    const response = await call("download", { exporter, name });
    const href = URL.createObjectURL(await response.blob());
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    JSON.parse(response.headers.get("X-Warnings")).forEach(tell);
  } catch (error) {
    tell(error.message);
  }
  waiting.remove();
}

function closeMenu() {
  if ($("downloads")?.contains(document.activeElement)) $("downloads").firstChild.focus();
  $("downloads")?.removeAttribute("open");
}

function tabs(state, current) {
  const open = state.claims?.filter(
    (claim) => claim.is_relied_on && claim.status === "open",
  ).length;
  const notes = {
    claims: open && `${open} open`,
    inputs: state.warnings.length && counted(state.warnings.length, "warning"),
  };
  return Object.entries(TABS).map(([tab, [title]]) => {
    const props = {
      type: "button",
      role: "tab",
      key: `tab ${tab}`,
      "aria-selected": String(tab === current),
      disabled:
        !["inputs", "settings"].includes(tab) && (!state.elements.length || Boolean(state.refusal)),
      onclick: () => look({ tab }),
    };
    return h("button", props, title, notes[tab] ? h("small", {}, notes[tab]) : null);
  });
}

function notices({ result, caveats, refusal }, tab) {
  return [
    refusal && tab === "settings" && refusalBox(refusal),
    result?.conflict.length > 0 &&
      h(
        "section.notice.bad",
        { id: "conflict" },
        h("h2", {}, "These cannot all hold"),
        conflictList(result.conflict),
      ),
    result?.status === "unknown" &&
      h(
        "p.notice.bad",
        {},
        "The search ended before it had a valid allocation. Raise the time limit under Settings.",
      ),
    tab !== "inputs" &&
      caveats.map((text) => h("p.notice", {}, h("strong", {}, "Warning: "), text)),
  ];
}

async function follow() {
  let seen = -1;
  for (;;) {
    try {
      const progress = await ask("progress", { seen });
      if (progress.version !== seen) {
        store.state = await ask("state");
        store.elements = new Map(store.state.elements.map((element) => [element.name, element]));
        seen = store.state.version;
        draw();
      }
      drawProgress(progress);
    } catch (error) {
      seen = -1;
      $("body").classList.add("stale");
      const cause =
        error instanceof TypeError
          ? "apportion has ended; run apportion open again"
          : error.message;
      redraw($("status"), h("span.verdict.bad", {}, cause));
      await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
    }
  }
}

function listen() {
  $("picker").addEventListener("change", async ({ target }) => {
    await addFiles(target.files);
    target.value = "";
  });
  addEventListener("dragover", (event) => {
    event.preventDefault();
    $("drop").hidden = !event.dataTransfer.types.includes("Files");
  });
  $("drop").addEventListener("dragleave", () => ($("drop").hidden = true));
  addEventListener("drop", (event) => {
    event.preventDefault();
    $("drop").hidden = true;
    if ([...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory))
      tell("Drop the files in the folder, not the folder itself.");
    else addFiles(event.dataTransfer.files);
  });
  addEventListener("click", (event) => event.target.closest("#downloads") || closeMenu());
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") closeMenu();
    const direction = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
    if (direction && (event.ctrlKey || event.metaKey) && !event.target.matches("input"))
      change(direction);
  });
  $("tabs").addEventListener("keydown", (event) => {
    const all = [...$("tabs").querySelectorAll(":enabled")];
    const next = all[all.indexOf(event.target) + { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
    next?.focus();
    next?.click();
  });
}

store.onChange = draw;
listen();
follow();
