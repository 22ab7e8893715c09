// The buttons, and the keys that press them.

import { byId, fill, h } from "../common/dom.js";
import { toggleAll } from "../common/folding.js";
import { ANSWERS } from "../common/format.js";
import { Shelf } from "../common/storage.js";
import { matches } from "./grid.js";

const LETTERS = { 1: ["S"], "-1": ["D"] };
const preferences = new Shelf("localStorage", "preferences");

/** Wire the controls to a session, and return a function that brings them up to date with it. */
export function controls(session) {
  const answers = ANSWERS.map(({ value, label, tone }, at) => {
    const look = `${tone}${Math.abs(value) === 1 ? ".sure" : ""}`;
    return control(label, look, [String(at + 1), ...(LETTERS[value] ?? [])], () => session.answer(value));
  });
  const undo = control("Undo", "quiet", ["U", "Backspace"], () => session.undo());
  const skip = control("Skip", "quiet", ["K"], () => session.answer(null));
  const last = h("span");
  undo.button.lastChild.before(last);
  fill(byId("answers"), answers.map((each) => each.button));
  fill(byId("others"), undo.button, skip.button);
  const unfold = { label: "Unfold long text", keys: ["M"], act: () => toggleAll(byId("stage")) };
  listenToKeys([...answers, skip, undo, unfold], undo);

  return () => {
    // Not `disabled`, which would take the focus away between two pairs.
    for (const { button } of [...answers, skip]) button.ariaDisabled = !session.card;
    undo.button.ariaDisabled = !session.history.length;
    last.textContent = session.history.length ? `“${labelOf(session.history.at(-1).value)}”` : "";
  };
}

/** `value` is a list for a grid. */
export function labelOf(value) {
  if (Array.isArray(value)) return matches(value.filter((each) => each > 0).length);
  return ANSWERS.find((answer) => answer.value === value)?.label ?? "Skip";
}

function control(label, look, keys, act) {
  const attributes = { onclick: act, "aria-keyshortcuts": keys.join(" ") };
  const button = h(`button.${look}`, attributes, label, h("kbd", { "aria-hidden": "true" }, keys[0]));
  return { label, keys, act, button };
}

function listenToKeys(all, undo) {
  const [dialog, enabled] = [byId("keys"), byId("keys-on")];
  fill(byId("key-list"), all.map(({ label, keys }) => [h("dt", label), h("dd", keys.map((key) => h("kbd", key)))]));
  enabled.checked = !preferences.get("keysOff");
  enabled.onchange = () => preferences.set("keysOff", !enabled.checked);
  byId("show-keys").onclick = () => dialog.showModal();
  byId("close-keys").onclick = () => dialog.close();

  addEventListener("keydown", (event) => {
    // A key that is held down would answer pairs unseen.
    if (event.repeat || event.altKey || dialog.open || !enabled.checked) return;
    const key = event.key.toUpperCase();
    // By position, the digits also work on layouts where they need Shift.
    const names = [key, event.code.match(/^Digit(\d)$/)?.[1]];
    const chosen = all.find(({ keys }) => keys.some((each) => names.includes(each.toUpperCase())));
    const act = event.ctrlKey || event.metaKey ? key === "Z" && undo.act : key === "?" ? () => dialog.showModal() : chosen?.act;
    if (!act) return;
    event.preventDefault();
    act();
  });
}
