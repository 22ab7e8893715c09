// Single keys for the view on show. They obey the switch in the annotation page's list of keys.

import { Shelf } from "../common/storage.js";

const preferences = new Shelf("localStorage", "preferences");
let current = null;

/** `actions` maps a key's name, in capitals, to a function. They last as long as the visit. */
export function onKeys(visit, actions) {
  if (!visit.ended) current = { visit, actions };
}

addEventListener("keydown", (event) => {
  if (!current || current.visit.ended || preferences.get("keysOff") || document.querySelector("dialog[open]")) return;
  const key = event.key.toUpperCase();
  if (event.altKey || event.target.matches("input:not([type=checkbox]), select, textarea")) return;
  // By position, the digits also work on layouts where they need Shift.
  const name = event.ctrlKey || event.metaKey ? key === "Z" && "U" : (event.code.match(/^Digit(\d)$/)?.[1] ?? key);
  const act = current.actions.get(name);
  if (!act) return;
  event.preventDefault();
  // A key that is held down would decide on clusters unseen.
  if (!event.repeat || name === "ARROWDOWN" || name === "ARROWUP") act();
});
