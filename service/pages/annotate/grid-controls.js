// The button and the keys of a grid, which take the place of the pair's while one is on show.

import { byId, fill, h } from "../common/dom.js";
import { isGrid, matches } from "./grid.js";

const KEYS = [
  ["Mark a candidate as the same", "1 to 8"],
  ["Send the grid", "Enter"],
];

/** Wire the controls to a session, and return a function that brings them up to date with it. */
export function gridControls(session) {
  const words = h("span");
  const send = h("button.primary", { onclick: () => session.answerGrid(), "aria-keyshortcuts": "Enter" }, words, h("kbd", { "aria-hidden": "true" }, "Enter"));
  fill(byId("grid-answers"), send);
  fill(byId("grid-key-list"), KEYS.map(([label, key]) => [h("dt", label), h("dd", h("kbd", key))]));
  addEventListener("keydown", (event) => press(session, event), { capture: true });
  let focused = null;

  function update() {
    const { card, me } = session;
    const inUse = card ? isGrid(card) : me.grid > 1;
    byId("answers").hidden = inUse;
    byId("grid-answers").hidden = byId("grid-key-list").hidden = !inUse;
    send.ariaDisabled = !card;
    const marked = (kind) => card?.element.querySelectorAll(`.${kind}[aria-pressed="true"]`).length ?? 0;
    const same = marked("pick");
    words.textContent = same ? `Send ${matches(same)}` : marked("unsure") ? "The rest are different" : "None of these";
    // Otherwise Enter would press the button that was last clicked, such as Undo.
    if (isGrid(card) && card !== focused && !byId("keys").open) card.element.focus({ preventScroll: true });
    focused = card;
  }

  addEventListener("mark", update);
  return update;
}

function press(session, event) {
  const { card } = session;
  if (!isGrid(card) || event.altKey || event.ctrlKey || event.metaKey || byId("keys").open || !byId("keys-on").checked) return;
  // By position, the digits also work on layouts where they need Shift.
  const digit = event.code.match(/^Digit(\d)$/)?.[1] ?? event.key.match(/^\d$/)?.[0];
  const sends = event.key === "Enter" && (card.element.contains(event.target) || !event.target.closest("a, button, summary"));
  if (!digit && !sends) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  // A key that is held down would send grids unseen.
  if (event.repeat) return;
  if (sends) return session.answerGrid();
  card.element.querySelectorAll(".pick")[digit - 1]?.click();
  card.element.focus({ preventScroll: true });
}
