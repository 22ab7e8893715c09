// Forms, buttons and dialogs that call the service, and say what came of it.

import { byId, h } from "../common/dom.js";

const NEWS_SECONDS = 6;
let newsTimer;

export function announce(words, failed = false) {
  Object.assign(byId("news"), { textContent: words, className: `banner ${failed ? "error" : "news"}` });
  clearTimeout(newsTimer);
  newsTimer = setTimeout(() => byId("news").replaceChildren(), 1000 * NEWS_SECONDS * (failed ? 3 : 1));
}

/** A button that runs `act` once at a time, and announces what it returns or throws. */
export function action(label, act, look = "") {
  const button = h(`button${look}`, { type: "button" }, label);
  button.onclick = () => whileBusy(button, act, (error) => announce(error.message, true));
  return button;
}

/** `submit(values)` gets the named controls' values. A refusal is shown by the form, which keeps its input. */
export function form(content, label, submit, ...otherButtons) {
  const [button, fault] = [h("button.primary", label), h("p.banner.error", { role: "alert" })];
  const element = h("form.stack", content, fault, h("div.row", button, otherButtons));
  element.onsubmit = (event) => {
    event.preventDefault();
    fault.textContent = "";
    const values = Object.fromEntries(new FormData(element));
    whileBusy(button, () => submit(values), (error) => (fault.textContent = error.message));
  };
  return element;
}

export function field(label, control, hint) {
  return h("label.control", h("span", label), control, hint && h("span.muted.small", hint));
}

export const input = (name, attributes = {}) => h("input", { name, autocomplete: "off", ...attributes });

/** A labelled box. Its `control` is the input. */
export const checkbox = (label) => h("label.check", h("input", { type: "checkbox" }), h("span", label));

/** `options` is a list of [value, label]. */
export function select(name, options, chosen, attributes = {}) {
  const each = options.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return h("select", { name, ...attributes }, each);
}

export const numberOrNull = (typed) => (typed === "" ? null : Number(typed));

/** Open a dialog around `build(close)`. */
export function dialog(title, build) {
  const element = h("dialog.card", { "aria-label": title, onclose: () => element.remove() });
  const close = () => element.close();
  element.append(h("div.stack", h("h2", title), build(close)));
  addEventListener("hashchange", close, { once: true });
  document.body.append(element);
  element.showModal();
}

export const cancel = (close) => h("button", { type: "button", onclick: close }, "Cancel");

async function whileBusy(button, act, onError) {
  if (button.ariaDisabled === "true") return;
  button.ariaDisabled = true;
  try {
    const outcome = await act();
    if (typeof outcome === "string") announce(outcome);
  } catch (error) {
    onError(error);
  }
  button.ariaDisabled = false;
}
