// The independence claims that the allocation relies on, to confirm or reject.

import { button, counted, field, h, matches, once, searchBox, select } from "./dom.js";
import { member } from "./levels.js";
import { change, look, store, takeBack } from "./store.js";

const CLAIMS_A_PAGE = 30;
const MOST_NAMES = 40;
const MOODS = { open: "amber", confirmed: "green", rejected: "red" };
const shown = { status: "", pages: 1 };

function show(changes) {
  Object.assign(shown, { pages: 1 }, changes);
  store.onChange();
}

export function claimsView() {
  const { claims, claims_complete, are_claims_known, result, standard } = store.state;
  const isOfResult = are_claims_known && result.valid;
  if (!claims) return h("p.empty", {}, "The claims are being worked out\u2026");
  const search = store.view.claim ?? "";
  const found = claims.filter(
    (own) =>
      [own.status, ""].includes(shown.status) &&
      matches(search, own.id, own.gate, own.gate_text, own.hazards, ...own.sides),
  );
  const most = shown.pages * CLAIMS_A_PAGE;
  return [
    h(
      "div.bar.tools",
      {},
      searchBox("Filter the claims", "Filter", search, (text) => look({ claim: text })),
      select("Status", [["", "Any status"], ...Object.keys(MOODS)], shown.status, (status) =>
        show({ status }),
      ),
      h(
        "span.quiet",
        {},
        are_claims_known
          ? `${found.length} of ${counted(claims.length, "claim")}. The levels hold only if the sides of each are independent.`
          : "The claims are being worked out again\u2026",
      ),
    ),
    h(
      "div.scroll",
      { key: "claims" },
      isOfResult &&
        !claims_complete &&
        h(
          "p.notice.bad",
          {},
          "This list is incomplete: the allocation relies on more claims than were found in time.",
        ),
      isOfResult &&
        claims_complete &&
        !claims.length &&
        h("p.empty", {}, "The allocation relies on no independence."),
      found
        .slice(0, most)
        .map((claim, position) => card(claim, claim.id || `row ${position}`, standard)),
      found.length > most && button("Show more", () => show({ pages: shown.pages + 1 })),
    ),
  ];
}

function card(claim, key, standard) {
  const where = claim.host
    ? `on the host ${claim.host}`
    : [claim.gate, claim.gate_text].filter(Boolean).join(": ");
  const sides = claim.sides.map((side, number) =>
    h(
      "div.side",
      {},
      h("small", {}, `Side ${number + 1}`, claim.inputs[number] && `, ${claim.inputs[number]}`),
      side.slice(0, MOST_NAMES).map((name) => member(name, key)),
      side.length > MOST_NAMES &&
        h(
          "details",
          { key: `${key} ${number}` },
          h("summary", {}, `and ${side.length - MOST_NAMES} more`),
          side.slice(MOST_NAMES).join(", "),
        ),
    ),
  );
  const facts = [
    claim.schemes[0],
    claim.required_at &&
      `required at ${standard.labelled[standard.levels.indexOf(claim.required_at)]}`,
    claim.hazards.length && `for ${claim.hazards.join(", ")}`,
    claim.change !== "new" && claim.change,
  ];
  return h(
    "section.card",
    { "aria-label": key },
    h(
      "div.title",
      {},
      h(
        "h2",
        {},
        claim.id || "Stated by you",
        " ",
        h(`span.verdict.${MOODS[claim.status]}`, {}, claim.status),
        " ",
        h("span.quiet", {}, where),
      ),
      claim.gate &&
        button(
          "Show in the tree",
          () => look({ tab: "hazards", hazard: claim.hazards[0], gate: claim.gate }),
          { key: `tree ${key}`, class: "link" },
        ),
    ),
    h("p.quiet", {}, facts.filter(Boolean).join("; ")),
    h("div.sides", {}, sides),
    claim.shared.map((text) => h("p.notice", {}, `They share the ${text}`)),
    answers(claim, key),
  );
}

function answers(claim, key) {
  const evidence = field(`Evidence for ${key}`, {
    key: `evidence ${key} ${claim.evidence}`,
    value: claim.evidence,
    placeholder: "Evidence, such as a report's number",
    class: "wide",
  });
  const answer = (status) =>
    once(() =>
      change("review", { id: claim.id, status, sides: claim.sides, evidence: evidence.value }),
    );
  return h(
    "div.bar",
    {},
    claim.is_relied_on
      ? [
          evidence,
          button("Confirm", answer("confirmed"), { key: `confirm ${key}` }),
          button("Reject", answer("rejected"), {
            key: `reject ${key}`,
            title: "No element of one side is independent of any of another",
          }),
        ]
      : claim.evidence && h("span", {}, `Evidence: ${claim.evidence}`),
    claim.review
      ? button("Take back", () => takeBack("review", claim.review), { key: `back ${key}` })
      : claim.place && h("span.quiet", {}, `From ${claim.place}`),
  );
}
