// The frame of the page: it follows the server, and draws the header, the tabs and the notices.

import { allocationView } from "./allocation.js";
import { claimsView } from "./claims.js";
import { conflictList, sidePanel } from "./side.js";
import { button, counted, h, redraw } from "./dom.js";
import { findingsView } from "./findings.js";
import { hazardsView } from "./hazards.js";
import { addFiles, inputsView, refusalBox, startView } from "./inputs.js";
import { questionsView, tidyCards } from "./questions.js";
import { settingsView } from "./settings.js";
import { ask, call, change, look, store, tell } from "./store.js";

const $ = (id) => document.getElementById(id);
const TABS = {
  questions: ["Questions", questionsView],
  hazards: ["Hazards", hazardsView],
  allocation: ["Allocation", allocationView],
  claims: ["Independence", claimsView],
  findings: ["Analyses", findingsView],
  inputs: ["What was read", inputsView],
  settings: ["Settings", settingsView],
};
const OPTIMALITY = {
  optimal: "proven best",
  feasible: "not proven best",
  infeasible: "no valid allocation exists",
  unknown: "none was found in time",
};
const RETRY_MILLISECONDS = 1500;
const SLOW_SECONDS = 0.5;
const shown = { tab: null, files: "", status: null, isPressed: false, isDrawDue: false };

function isAvailable(tab) {
  const { refusal, elements, questions, answers_given: given } = store.state;
  if (tab === "questions") return questions.length + given.length > 0 || shown.tab === tab;
  return ["inputs", "settings"].includes(tab) || (elements.length > 0 && !refusal);
}

/** The tab that the user chose. Without one, open questions come first. */
function currentTab() {
  const { questions, are_questions_known: areKnown } = store.state;
  const { tab } = store.view;
  if (tab in TABS && isAvailable(tab)) return tab;
  // Until its answers are tried, a question may yet turn out not to matter.
  if (questions.length && (areKnown || store.isSlow || shown.tab === "questions"))
    return "questions";
  return isAvailable("hazards") ? "hazards" : "inputs";
}

function draw() {
  // A button that is replaced while it is pressed gets no click.
  shown.isDrawDue = shown.isPressed;
  if (shown.isPressed || !store.state) return;
  const { state } = store;
  document.body.dataset.phase = state.phase;
  document.body.classList.toggle("provisional", state.questions.length > 0);
  drawStatus(status(state));
  redraw($("actions"), actions(state));
  $("body").classList.remove("lost");
  // Reading is usually over at once, so the last picture stays, greyed, instead of flashing.
  const isReading = state.phase === "reading" && state.files.length > 0;
  const isAnswering = shown.tab === "questions" && store.view.tab === "questions";
  $("body").classList.toggle("stale", isReading && !isAnswering);
  if (isReading && isAnswering) redraw($("view"), questionsView());
  if (isReading) return;
  const tab = state.files.length ? currentTab() : null;
  const files = state.file_hashes.join();
  if (tab !== shown.tab || files !== shown.files) tidyCards();
  Object.assign(shown, { tab, files });
  document.body.dataset.tab = tab ?? "";
  document.title = state.files.length ? `${state.files[0]} \u2013 apportion` : "apportion";
  $("tabs").hidden = $("side").hidden = !tab;
  redraw($("tabs"), tabs(state, tab));
  redraw($("notices"), notices(state, tab));
  redraw($("view"), tab ? TABS[tab][1]() : startView());
  redraw($("side"), sidePanel());
}

/** A screen reader speaks the status whenever it is drawn, so it is drawn only when it changes. */
function drawStatus(parts) {
  const status = h("div", {}, parts);
  if (shown.status?.isEqualNode(status)) return;
  shown.status = status.cloneNode(true);
  redraw($("status"), [...status.children]);
}

function status({ verdict, result, refusal, files, elements, questions }) {
  if (refusal) {
    const text = refusal.is_question ? "No result until you answer" : "Cannot be solved yet";
    return h("span.verdict.red", {}, text);
  }
  if (!result) return files.length > 0 && h("span.verdict", {}, "Solving\u2026");
  const moved = elements.filter((element) => element.was).length;
  const hasChanged = result.change !== null && (moved > 0 || result.change !== "0");
  const bound = result.status === "feasible" && result.bound;
  return [
    verdict
      ? h(`span.verdict.${verdict.colour}`, { id: "verdict" }, verdict.text)
      : h("span.verdict", {}, "Checking\u2026"),
    result.valid && h("span", {}, "Cost ", h("strong", { id: "cost" }, result.cost)),
    (result.status !== "optimal" || !questions.length) &&
      h(
        "span.quiet",
        {},
        OPTIMALITY[result.status],
        bound && `; none costs under ${bound}`,
        result.tolerance && ` to within ${result.tolerance}`,
      ),
    hasChanged &&
      h(
        "span.moved",
        { id: "change" },
        `${result.change} in cost, ${counted(moved, "element")} moved`,
      ),
  ];
}

function drawProgress({ message, seconds, limit }) {
  const isLong = store.state.phase !== "done" && seconds > SLOW_SECONDS;
  if (isLong !== store.isSlow) {
    store.isSlow = isLong;
    if (isLong && store.state.questions.length) draw();
  }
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
    questions:
      state.are_questions_known && state.questions.length && `${state.questions.length} open`,
    claims: open && `${open} open`,
    inputs: state.warnings.length && counted(state.warnings.length, "warning"),
  };
  return Object.entries(TABS).map(([tab, [title]]) => {
    const props = {
      type: "button",
      role: "tab",
      key: `tab ${tab}`,
      "aria-selected": String(tab === current),
      id: `tab-${tab}`,
      disabled: !isAvailable(tab),
      onclick: () => look({ tab }),
    };
    return h("button", props, title, notes[tab] ? h("small", {}, notes[tab]) : null);
  });
}

function notices({ result, caveats, refusal, questions }, tab) {
  const isRefusalShown = tab === "settings" || (tab === "questions" && !refusal?.is_question);
  return [
    refusal && isRefusalShown && refusalBox(refusal),
    result &&
      questions.length > 0 &&
      tab !== "questions" &&
      h(
        "p.notice.bad",
        {},
        "While a question is open, a level may be too low. ",
        button("Go to the questions", () => look({ tab: "questions" }), { class: "link" }),
      ),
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
        store.isSlow = store.state.phase !== "done" && progress.seconds > SLOW_SECONDS;
        draw();
      }
      drawProgress(progress);
    } catch (error) {
      seen = -1;
      $("body").classList.add("lost");
      const cause =
        error instanceof TypeError
          ? "apportion has ended; run apportion open again"
          : error.message;
      drawStatus(h("span.verdict.red", {}, cause));
      await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
    }
  }
}

/** Hold back the drawing from when a button is pressed until it has had its click. */
function protectClicks() {
  addEventListener("pointerdown", (event) => {
    shown.isPressed = event.button === 0 && Boolean(event.target.closest("button, summary"));
  });
  function release() {
    shown.isPressed = false;
    setTimeout(() => shown.isDrawDue && draw());
  }
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, release);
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
protectClicks();
listen();
follow();
