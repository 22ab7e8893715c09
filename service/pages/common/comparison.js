// Two items side by side, aligned by field, with their differences marked.

import { differences } from "./differences.js";
import { h, unseen } from "./dom.js";
import { text } from "./format.js";

const SIDES = ["left", "right"];
const [SHORT_CHARACTERS, LONG_CHARACTERS] = [80, 600];

/** `pictureOf(side, alt)` gives an item's picture, if the project has an `imageField`. */
export function comparison(pair, imageField, pictureOf) {
  const fields = comparedFields(pair, imageField);
  const headings = SIDES.map((side, at) => {
    // A file's path can give the answer away.
    const id = fields.includes("id") || [pair[side][imageField], "hidden"].includes(pair[side].id) ? "" : pair[side].id;
    return h("th", { scope: "col" }, h("span.letter", "AB"[at]), " ", h("span.id", id));
  });
  const pictures = imageField && SIDES.map((side, at) => h("td", pictureOf(side, `The image of ${"AB"[at]}`)));
  return h(
    fields.length ? "table.comparison" : "table.comparison.bare",
    h("thead", h("tr", h("th", { scope: "col" }, unseen("Field")), headings)),
    h(
      "tbody",
      pictures && h("tr.pictures", h("th", { scope: "row" }, unseen("Image")), pictures),
      fields.map((field) => row(field, text(pair.left[field]), text(pair.right[field]))),
    ),
  );
}

/** The fields that either item fills. The id is one only if there is nothing else to go by. */
export function comparedFields({ left, right }, imageField) {
  const filled = Object.keys({ ...left, ...right }).filter(
    (field) =>
      field !== "id" &&
      field !== imageField &&
      (text(left[field]).trim() || text(right[field]).trim()) &&
      !(namesSource(left, field) && namesSource(right, field)),
  );
  return filled.length || imageField ? filled : ["id"];
}

/** An item from one of several files has its file's name in a field, and at the start of its id. */
export const namesSource = (item, field) => /^source(_\d+)?$/.test(field) && text(item.id).startsWith(`${item[field]}:`);

/** Each text as marked-up children. Marks on most of a long text would only make it hard to read. */
export function marked(left, right) {
  if (left === right || !left.trim() || !right.trim()) return [left, right];
  const sides = differences(left, right);
  const differing = sides.flat().reduce((sum, part) => sum + (part.differs ? part.text.length : 0), 0);
  const length = Math.max(left.length, right.length);
  // Any two paragraphs share their small words, so there a quarter is already most of what is said.
  const mostShare = length > LONG_CHARACTERS ? 0.25 : length > SHORT_CHARACTERS ? 0.5 : 1;
  if (differing > mostShare * (left.length + right.length)) return [left, right];
  return sides.map((parts) => parts.map((part) => (part.differs ? h("mark", part.text) : part.text)));
}

function row(field, left, right) {
  const equal = left === right;
  const comparable = !equal && left.trim() && right.trim();
  const alike = plain(left) === plain(right);
  const [mark, words] = equal ? ["=", "equal"] : alike ? ["≈", "equal but for case or spacing"] : [comparable && "≠", "not equal"];
  const sign = h("span.sign", { "aria-hidden": "true" }, mark);
  return h(
    equal || alike ? "tr.equal" : "tr",
    h("th", { scope: "row" }, h("span.field", h("bdi", field), sign), unseen(`, ${words}`)),
    marked(left, right).map((content, at) => cell(content, [left, right][at])),
  );
}

const plain = (words) => words.trim().replace(/\s+/g, " ").toLowerCase();

function cell(content, whole) {
  return h("td", whole.trim() ? h("div.value", { dir: "auto" }, content) : h("span.empty", "empty"));
}
