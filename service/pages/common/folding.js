// Folding a comparison's long values, so that every field stays in sight.

import { h } from "./dom.js";

const MOST_LINES = 40;
// A phone's line holds two or three words, so there it is better to scroll.
const [PHONE_PIXELS, LEAST_PHONE_LINES] = [640, 4];

/** Fold a table to the lines that its style sheet allows, once it is on the page. */
export function folded(table) {
  new ResizeObserver(() => offerMore(table)).observe(table);
  return table;
}

/** Allow each value as many lines as keep the table above `floor()`, a height in the viewport. */
export function fit(table, floor) {
  const fits = (lines) => {
    table.style.setProperty("--lines", lines);
    return table.getBoundingClientRect().bottom + scrollY <= floor();
  };
  if (table.querySelector(".unfolded")) return;
  table.classList.remove("dense");
  if (!fits(MOST_LINES)) {
    table.classList.toggle("dense", !fits(2));
    let [low, high] = [innerWidth <= PHONE_PIXELS ? LEAST_PHONE_LINES : 1, MOST_LINES];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      [low, high] = fits(middle) ? [middle, high] : [low, middle];
    }
    fits(low);
  }
  offerMore(table);
}

/** Unfold every row, or fold them all if none is folded. */
export function toggleAll(table) {
  const buttons = [...table.querySelectorAll("button.more")];
  const closed = buttons.filter((button) => button.ariaExpanded === "false");
  for (const button of closed.length ? closed : buttons) button.click();
}

function offerMore(table) {
  for (const row of table.querySelectorAll("tbody tr:not(.unfolded)")) {
    const isCut = [...row.querySelectorAll(".value")].some((value) => value.scrollHeight > value.clientHeight + 2);
    const button = row.querySelector("button.more");
    if (!isCut) button?.remove();
    else if (!button) row.lastChild.append(moreButton(row));
  }
}

function moreButton(row) {
  const onclick = () => {
    const unfolded = row.classList.toggle("unfolded");
    Object.assign(button, { ariaExpanded: unfolded, textContent: unfolded ? "Less" : "More" });
  };
  const button = h("button.more", { type: "button", "aria-expanded": "false", onclick }, "More");
  return button;
}
