// Building the page. Text only ever becomes a text node, so nothing in a user's file is markup.

/** An element. In `props`, onclick and the like are listeners, and `key` survives a redraw. */
export function h(tagAndClasses, props = {}, ...children) {
  const [tag, ...classes] = tagAndClasses.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(props)) {
    if (value === false || value === null || value === undefined) continue;
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(node.style, value);
    else node.setAttribute(name === "key" ? "data-key" : name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

function present(children) {
  return [children].flat(Infinity).filter((child) => child || child === 0);
}

/** Whether `redraw` is at work. A field that loses the focus then was not left by the user. */
export let isRedrawing = false;

/** Replace a node's content, and keep the focus, the scrolling, open folds and half-typed text. */
export function redraw(parent, ...children) {
  const keyed = () => [...parent.querySelectorAll("[data-key]")];
  const focused = document.activeElement;
  const before = new Map(keyed().map((node) => [node.dataset.key, [node, node.scrollTop]]));
  const top = parent.scrollTop;
  isRedrawing = true;
  parent.replaceChildren(...present(children));
  isRedrawing = false;
  for (const node of keyed()) {
    const [old, oldTop] = before.get(node.dataset.key) ?? [];
    if (!old) continue;
    if (node.tagName === "DETAILS") node.open = old.open;
    if (old.dataset.draft !== undefined && node.dataset.draft !== undefined) node.value = old.value;
    if (oldTop) node.scrollTop = oldTop;
    if (old === focused) {
      node.focus({ preventScroll: true });
      if (typeof old.selectionStart === "number")
        node.setSelectionRange(old.selectionStart, old.selectionEnd);
    }
  }
  parent.scrollTop = top;
}

export function button(text, onclick, props = {}) {
  return h("button", { type: "button", key: text, onclick, ...props }, text);
}

/** A listener that skips the second click of a double click: a list may have moved up by then. */
export function once(onclick) {
  return (event) => event.detail < 2 && onclick();
}

/** A box that calls `oninput` with its text at every keystroke. */
export function searchBox(label, placeholder, value, oninput, props = {}) {
  return h("input", {
    type: "search",
    key: label,
    "aria-label": label,
    placeholder,
    value,
    oninput: (event) => oninput(event.target.value),
    ...props,
  });
}

/** A drop-down. Each offer is a value, or a value and its text. */
export function select(label, offers, value, onchange, props = {}) {
  const options = offers.map((offer) => {
    const [own, text] = Array.isArray(offer) ? offer : [offer, offer];
    return h("option", { value: own, selected: own === value }, text);
  });
  const listener = onchange && ((event) => onchange(event.target.value));
  const onkeydown = onchange && openList;
  return h(
    "select",
    { "aria-label": label, key: label, onchange: listener, onkeydown, ...props },
    options,
  );
}

/** On a closed list, an arrow or a letter would choose at once, and so change the study. */
function openList(event) {
  if (
    /^(Arrow.*|Page.*|Home|End|\w)$/.test(event.key) &&
    !event.ctrlKey &&
    event.target.showPicker
  ) {
    event.preventDefault();
    event.target.showPicker();
  }
}

/** A field of a form. What is typed there outlasts a redraw. */
export function field(label, props = {}) {
  return h("input", {
    type: "text",
    "aria-label": label,
    key: label,
    "data-draft": true,
    autocomplete: "off",
    ...props,
  });
}

/** A form that hands the values of its fields to `submit`, in their order. */
export function form(submit, ...children) {
  function onsubmit(event) {
    event.preventDefault();
    const fields = [...event.target.querySelectorAll("input, select")];
    submit(...fields.map((own) => own.value.trim()));
    for (const own of fields) delete own.dataset.draft;
  }
  return h("form", { onsubmit }, children);
}

export function submitButton(text, key = text) {
  return h("button", { type: "submit", key }, text);
}

export function table(titles, rows) {
  const head = titles.map((title) =>
    title instanceof Node ? title : h("th", { scope: "col" }, title),
  );
  const body = rows.map((row) =>
    row instanceof Node
      ? row
      : h(
          "tr",
          {},
          row.map((cell) => h("td", {}, cell)),
        ),
  );
  return h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body));
}

/** Numbered lines of a file, of which one is marked. */
export function excerptOf(lines, marked) {
  const shown = lines.map(([number, text]) =>
    h(number === marked ? "mark" : "span", {}, `${number}  ${text}\n`),
  );
  return shown.length > 0 && h("pre", {}, shown);
}

export function counted(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function matches(search, ...texts) {
  return texts.flat().join(" ").toLowerCase().includes(search.trim().toLowerCase());
}
