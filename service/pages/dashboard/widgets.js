// The parts that views are made of.

import { fill, h } from "../common/dom.js";
import { number } from "../common/format.js";

export const PAGE = 20;

export function panel(title, hint, ...content) {
  return h("section.card.panel.stack", h("header", h("h2", title), hint && h("p.muted.small", hint)), content);
}

export function empty(title, advice, action) {
  return h("div.nothing", h("strong", title), advice && h("p.muted", advice), action);
}

export const chip = (label, tone = "neutral") => h(`span.chip.${tone}`, label);

export const stateChip = ({ state }) => chip(state, { running: "accent", paused: "warning", done: "same" }[state]);

/** A heading that starts with `#` is that of a column of numbers. On a phone, each row becomes a block. */
export function table(headings, rows) {
  const kinds = headings.map((heading) => (heading.startsWith("#") ? ".figure" : ""));
  const names = headings.map((heading) => heading.replace(/^#/, ""));
  return h(
    "table.listing",
    h("thead", h("tr", names.map((name, at) => h(`${name ? "th" : "td"}${kinds[at]}`, name)))),
    h("tbody", rows.map((row) => h("tr", row.map((cell, at) => h(`td${kinds[at]}`, { "data-name": names[at] }, cell))))),
  );
}

export function pager(visit, total) {
  const offset = offsetOf(visit);
  if (!offset && total <= PAGE) return null;
  const turn = (label, to, possible) => possible && h("a.button", { href: visit.varied({ offset: to }) }, label);
  return h(
    "nav.row.pager",
    { "aria-label": "Pages" },
    offset < total && h("span.muted.small", `${number(offset + 1)}–${number(Math.min(offset + PAGE, total))} of ${number(total)}`),
    turn("Previous", Math.max(offset - PAGE, 0), offset > 0),
    turn("Next", offset + PAGE, offset + PAGE < total),
  );
}

export const offsetOf = (visit) => Number(visit.route.parameters.offset) || 0;

export const paging = (visit) => ({ offset: offsetOf(visit), limit: PAGE });

/** Return a function that refills `element` only when its data has changed, so focus and selection hold. */
export function redrawing(element, draw) {
  let last;
  return (data) => {
    const now = JSON.stringify(data);
    if (now === last) return;
    last = now;
    const focusables = () => [...element.querySelectorAll("a, button")];
    const focused = focusables().indexOf(document.activeElement);
    fill(element, draw(data));
    focusables()[focused]?.focus({ preventScroll: true });
  };
}
