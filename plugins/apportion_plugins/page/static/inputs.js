// The first screen, and what was read: each file and table, the targets, and the conditions.

import { button, counted, excerptOf, field, form, h, select, submitButton, table } from "./dom.js";
import { targetChip } from "./levels.js";
import { change, look, setOption, store, takeBack } from "./store.js";

export async function addFiles(files) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  if (!files.length) return;
  look({ tab: "" }); // so that the questions about these files come first
  await change("files", body);
}

const chooseFiles = () => document.getElementById("picker").click();
const option = (name) => store.state.options.find((own) => own.name === name);

export function startView() {
  const samples = store.state.samples.map(({ name, text }) =>
    h(
      "button.sample",
      { type: "button", onclick: () => change("start", { sample: name }) },
      h("strong", {}, name),
      h("small", {}, text),
    ),
  );
  return h(
    "div.start",
    {},
    h("h2", {}, "The cheapest valid safety levels for your fault trees"),
    h(
      "div.target",
      {},
      h("p", {}, "Drop fault trees, cut sets or workbooks here"),
      button("Choose files", chooseFiles, { class: "primary" }),
      h("small", {}, "They stay on this computer, and are never changed."),
    ),
    h("h3", {}, "Or start from a sample"),
    h("div.samples", {}, samples),
  );
}

export function inputsView() {
  const { files, reading, refusal, warnings } = store.state;
  return h(
    "div.scroll",
    { key: "inputs" },
    h(
      "div.bar",
      {},
      button("Add files", chooseFiles),
      button("Start a new study", () => change("start")),
      h("span.quiet", {}, "To read a changed file again, add it once more."),
    ),
    refusal && !files.includes(refusal.file) && refusalBox(refusal),
    warnings.length > 0 &&
      h(
        "section.notice",
        {},
        h("h2", {}, "Warnings"),
        h(
          "ul",
          {},
          warnings.map((text) => h("li", {}, text)),
        ),
      ),
    [...files].sort((a, b) => (b === refusal?.file) - (a === refusal?.file)).map(fileCard),
    reading?.hazards.length > 0 && hazardsCard(reading.hazards),
    reading?.element_count > 0 && conditionsCard(reading.conditions),
  );
}

/** A refusal, and the lines that it is about. */
export function refusalBox({ message, excerpt, line, is_question }) {
  return h(
    "section.notice.bad",
    { id: "refusal" },
    h("p", {}, h("strong", {}, is_question ? "Open question: " : "Refused: "), message),
    excerptOf(excerpt, line),
    is_question && button("See its answers", () => look({ tab: "questions" })),
  );
}

function fileCard(file) {
  const { reading, refusal } = store.state;
  const tables = reading?.tables.filter((own) => own.file === file) ?? [];
  const isRefused = refusal?.file === file;
  const refused =
    isRefused &&
    tables.findLast((own) => own.sheet === refusal.sheet && (own.row ?? 0) <= refusal.line);
  const sheet = refusal?.sheet;
  const unknown = { file, sheet, name: sheet ?? file, kind: null, columns: [], cells: [] };
  return h(
    "section.card",
    {},
    h(
      "div.title",
      {},
      h("h2", {}, file),
      button("Remove", () => takeBack("file", file), {
        key: `remove ${file}`,
        "aria-label": `Remove ${file}`,
      }),
    ),
    isRefused && !refused && refusalBox(refusal),
    isRefused && !refused && (refusal.sheet || !tables.length) && tableFold(unknown, true),
    [...tables]
      .sort((a, b) => (b === refused) - (a === refused))
      .map((own) => [own === refused && refusalBox(refusal), tableFold(own, own === refused)]),
  );
}

function tableFold(facts, isRefused) {
  const { file, sheet, name, row, kind, why, rows, columns, cells, cell_count } = facts;
  const key = `${file} ${name} ${row}`;
  const heading = [
    name !== file && h("strong", {}, `${name === sheet ? "Sheet" : "Table"} ${name}: `),
    kind ?? "not read",
    rows ? `, ${counted(rows, "row")}` : "",
    why && h("span.quiet", {}, ` (${why})`),
  ];
  if (kind && !sheet && !columns.length) return h("p", {}, heading);
  const fields = option("column").roles;
  const setColumn = (title, own) => setOption("column", `${name}!${title}=${own}`);
  const columnRows = columns.map(({ title, field: used, why: cause }) => [
    title,
    used || store.state.reading.is_whole
      ? [used || h("em", {}, "not used"), cause && h("span.quiet", {}, ` (${cause})`)]
      : h("em", {}, "not read yet"),
    select(`Read the column ${title} of ${name} as`, [["", "Change\u2026"], ...fields], "", (own) =>
      setColumn(title, own),
    ),
  ]);
  return h(
    "details",
    { key: `${key} ${isRefused}`, open: isRefused },
    h("summary", { key: `summary ${key}` }, heading),
    h(
      "div.bar",
      {},
      `Read ${name} as`,
      select(`Read ${name} as`, [["", "Change\u2026"], ...option("sheet").roles], "", (role) =>
        setOption("sheet", `${name}=${role}`),
      ),
    ),
    columns.length > 0
      ? table(["Column", "Read as", ""], columnRows)
      : form(
          setColumn,
          "Read the column",
          field(`Title of a column of ${name}`, { placeholder: "its title", required: true }),
          "as",
          select(`Field in ${name}`, fields),
          submitButton("Set", `set ${key}`),
        ),
    cells.length > 0 &&
      table(
        ["Place", "Text", "Use"],
        cells.map((cell) => [cell.place, cell.text, `${cell.use} (${cell.why})`]),
      ),
    cell_count > cells.length &&
      h("p.quiet", {}, `and ${cell_count - cells.length} more; the report lists them`),
  );
}

function hazardsCard(hazards) {
  const levels = store.state.standard?.labelled;
  const setter = (name, label) =>
    levels
      ? select(label, [["", "Change\u2026"], ...levels], "", (level) =>
          setOption("target", name ? `${name}=${level}` : level),
        )
      : h("span.quiet", {}, "choose the standard first");
  const rows = hazards.map((own) => [
    store.state.elements.length && own.logic
      ? button(own.name, () => look({ tab: "hazards", hazard: own.name }), { class: "link" })
      : own.name,
    own.description,
    own.logic || "none",
    targetChip(own.target),
    h("span.quiet", {}, own.target_from),
    setter(own.name, `Target of ${own.name}`),
  ]);
  return h(
    "section.card",
    {},
    h(
      "div.title",
      {},
      h("h2", {}, counted(hazards.length, "hazard")),
      h("span", {}, "Target of all ", setter("", "Target of all hazards")),
    ),
    table(["Hazard", "Description", "Logic", "Target", "From", ""], rows),
  );
}

function conditionsCard(conditions) {
  const rows = Object.entries(conditions).map(([name, why]) => [
    name,
    why,
    button("It is developed", () => setOption("failure", name), { key: `failure ${name}` }),
  ]);
  return h(
    "section.card",
    {},
    h("h2", {}, counted(rows.length, "condition")),
    h(
      "p.quiet",
      {},
      "A condition, such as weather or a driver's action, is not developed. It gets no level and lends no credit.",
    ),
    rows.length > 0 && table(["Event", "Why", ""], rows),
    form(
      (name) => setOption("condition", name),
      field("Event that is a condition", { placeholder: "event", required: true }),
      submitButton("Make it a condition"),
    ),
  );
}
