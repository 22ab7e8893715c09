// How one file is read: its first rows, and the controls to read it differently.

import { h } from "../common/dom.js";
import { count, text } from "../common/format.js";
import { field, input } from "./forms.js";

const PREVIEWED_COLUMNS = 30;
const READING = [
  ["id_column", "Id column", "“-” numbers the rows"],
  ["header_row", "Header row", "0 if there is none"],
  ["delimiter", "Delimiter"],
  ["encoding", "Encoding"],
  ["sheet", "Sheet"],
  ["vector_columns", "Vector columns", "Such as x*"],
];

/** Return `{element, options()}`. */
export function readingControls(onchange) {
  const controls = READING.map(([name]) => input(name, { placeholder: "automatic", onchange }));
  return {
    element: h("details", h("summary", "Read it differently"), h("div.columns", READING.map(([, label, hint], at) => field(label, controls[at], hint)))),
    options: () => Object.fromEntries(controls.filter(({ value }) => value).map(({ name, value }) => [name, typed(name, value)])),
  };
}

function typed(name, value) {
  if (name === "header_row" && /^\d+$/.test(value)) return Number(value);
  return name === "id_column" && value === "-" ? "" : value;
}

export function sample({ count: total, items, numbered }, rowCount) {
  const columns = Object.keys(Object.assign({}, ...items)).slice(0, PREVIEWED_COLUMNS);
  const rows = items.slice(0, rowCount).map((item) => h("tr", columns.map((name) => h("td", { dir: "auto" }, text(item[name]).slice(0, 200)))));
  const grid = h("table", h("thead", h("tr", columns.map((name) => h("th", name)))), h("tbody", rows));
  return [
    h("p", h("strong", count(total, "item")), numbered && ", numbered by row"),
    h("div.sheet", { tabindex: 0, role: "group", "aria-label": "The first items", "aria-live": "off" }, grid),
  ];
}

/** The readers name the command line's flags, which are fields here. */
export function fault({ message }) {
  const words = READING.reduce(
    (sentence, [name, label]) => sentence.replaceAll(`--${name.replace("_", "-")}`, `“${label}”`),
    message.replace("pass --id-column ''", "type “-” there"),
  );
  return h("p.banner.error", { role: "alert" }, words);
}
