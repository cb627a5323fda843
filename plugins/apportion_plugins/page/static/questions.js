// The open questions as cards, and the answers that were given.
//
// No card moves while the user works on this tab: one that is answered stays where it is, and new
// ones go below. So a quick second click lands on the button that it was aimed at.

import { button, counted, excerptOf, field, h, isRedrawing, once, table } from "./dom.js";
import { change, look, store, takeBack } from "./store.js";

/** The question on each card, by its ID, in the order in which the cards are shown. */
const cards = new Map();
/** The reason that was typed for each question, which outlasts its card. */
const reasons = new Map();

const ANSWERABLE = ["open", "answered"];

/** Take away the cards that are no longer open. Only the user's own action may lead to this. */
export function tidyCards() {
  cards.clear();
}

export function questionsView() {
  const { questions, are_questions_known: areKnown, answers_given: given } = store.state;
  if (areKnown || store.isSlow) for (const question of questions) cards.set(question.id, question);
  return [
    overview(),
    h(
      "div.scroll.questions",
      { key: "questions" },
      [...cards.values()].map(card),
      given.length > 0 && answersGiven(given),
    ),
  ];
}

function overview() {
  const { questions, are_questions_known: areKnown, refusal } = store.state;
  let text = "No question is open.";
  let next = button(refusal ? "See what is refused" : "See the result", () => look({ tab: "" }));
  if (!areKnown) {
    text = "Solving\u2026";
    next = null;
  } else if (questions.length) {
    const verb = questions.length === 1 ? "is" : "are";
    const risk = refusal ? "" : ", so a level may be too low";
    text = `${counted(questions.length, "question")} ${verb} open${risk}.`;
    if (cards.size > questions.length) text += " New ones are at the bottom.";
    next = cards.size > questions.length && button("Show only the open ones", showOpenOnes);
  }
  return h("div.bar.tools.overview", {}, h("span", {}, text), next);
}

function showOpenOnes() {
  tidyCards();
  store.onChange();
  document.querySelector(".question h2")?.focus();
}

/** Say what has become of the question on a card. */
function standing(id) {
  const { questions, are_questions_known: areKnown, replies } = store.state;
  const isOpen = questions.some((question) => question.id === id);
  if (areKnown && isOpen) return "open";
  if (id in replies) return "answered";
  if (!areKnown) return "open";
  // Reading stops at a question that blocks, so what lies beyond it is not known yet.
  return questions.some((question) => question.blocks) ? "waiting" : "no longer asked";
}

function card(question) {
  const { id, text, place, blocks, cells, excerpt, line, answers } = question;
  const state = standing(id);
  const heading = `heading-${id}`;
  return h(
    state === "open" ? "section.card.question.open" : "section.card.question",
    { "aria-labelledby": heading },
    h(
      "div.standing",
      {},
      h(state === "open" ? "span.verdict.red" : "span.verdict", {}, state),
      h("span.quiet", { title: place }, place),
      button("Take back", () => takeBack("reply", id), {
        key: `take back ${id}`,
        class: id in store.state.replies ? "link" : "link unseen",
        "aria-describedby": heading,
      }),
    ),
    h("h2", { id: heading, key: heading, tabindex: -1 }, capitalised(text)),
    blocks && h("p.quiet", {}, "There is no result without an answer to this."),
    cells.length > 0 &&
      h(
        "div.cells",
        { key: `cells ${id}`, tabindex: 0, role: "group", "aria-label": "The cells in question" },
        table(cells[0], cells.slice(1)),
      ),
    excerptOf(excerpt, line),
    h(
      "div.answers",
      { role: "group", "aria-labelledby": heading },
      answers.map((answer) => answerControl(question, answer, !ANSWERABLE.includes(state))),
    ),
  );
}

function answerControl({ id, text, place }, answer, isDisabled) {
  const isGiven = store.state.replies[id]?.answer === answer.text;
  function give() {
    change("reply", {
      id,
      question: place ? `${place}: ${text}` : text,
      answer: answer.text,
      settings: answer.settings,
      reason: answer.accepts ? reason.value.trim() : "",
    });
  }
  function onsubmit(event) {
    event.preventDefault();
    look({ tab: "questions" });
    give();
  }
  /** A reason that is typed after accepting counts too. */
  function keepLateReason() {
    if (isGiven && !isRedrawing && reason.value.trim() !== store.state.replies[id]?.reason) give();
  }
  const choose = h(
    "button.answer",
    {
      type: "submit",
      key: `answer ${id} ${answer.text}`,
      "aria-pressed": String(isGiven),
      disabled: isDisabled,
    },
    h("span", {}, answer.text),
    answer.effect && h("small", {}, capitalised(answer.effect)),
  );
  const reason = field("Reason for going on as it is", {
    key: `reason ${id}`,
    value: reasons.get(id) ?? store.state.replies[id]?.reason,
    placeholder: "Your reason, for the report",
    disabled: isDisabled,
    oninput: (event) => reasons.set(id, event.target.value),
    onblur: keepLateReason,
  });
  return h("form", { onsubmit }, answer.accepts && reason, choose);
}

function answersGiven(given) {
  const rows = given.map(({ about, answer, reason, choice }) => [
    about,
    answer,
    reason,
    choice
      ? button(
          "Take back",
          once(() => takeBack(choice.kind, choice.key)),
          {
            key: `given ${choice.kind} ${choice.key}`,
            "aria-label": `Take back the answer: ${answer}`,
          },
        )
      : h("span.quiet", {}, "from your files"),
  ]);
  return h(
    "section.card",
    { id: "answers" },
    h("h2", {}, "Answers given"),
    table(["About", "Answer", "Reason", ""], rows),
  );
}

function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
