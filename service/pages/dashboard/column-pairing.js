// Which columns of several files hold the same thing: the guess, side by side, and changes to it.

import { h } from "../common/dom.js";
import { text } from "../common/format.js";

const EXAMPLES = 3;

/** `preview` is that of several files. `change(sameColumns)` gets the setting that a change stands for. */
export function columnPairing({ files, fields }, change) {
  const groups = fields.map(({ columns }) => files.map(({ source }) => (Object.hasOwn(columns, source) ? columns[source] : [])));
  const names = files.map((_, side) => groups.flatMap((group) => group[side]));

  /** Put the column `name`, or none, at one place of a row. What stood there gets a row of its own. */
  function put(row, side, at, name) {
    const displaced = groups[row][side][at];
    const changed = groups.map((group, each) => {
      const parts = group[side].map((part) => (part === name ? undefined : part));
      if (each === row) parts[at] = name;
      return group.with(side, parts.filter((part) => part !== undefined));
    });
    if (displaced !== undefined) changed.push(files.map((_, each) => (each === side ? [displaced] : [])));
    const written = changed.map((group) => group.flatMap((parts, each) => (parts.length ? `${files[each].source}:${parts.join("+")}` : [])));
    change(written.filter((group) => group.length));
  }

  function choice(row, side, at, look, nothing) {
    const chosen = groups[row][side][at];
    const options = names[side].map((name, index) => h("option", { value: index, selected: name === chosen }, name));
    const label = `${look === ".join" ? "Join another column" : "Column"} of ${files[side].source} for ${fields[row].name}`;
    const onchange = ({ target }) => put(row, side, at, names[side][target.value]);
    return h(`select${look}`, { id: `column-${row}-${side}-${at}`, "aria-label": label, onchange }, h("option", { value: "" }, nothing), options);
  }

  function cell(row, side) {
    const parts = groups[row][side];
    const choices = parts.map((_, at) => [at > 0 && "+", choice(row, side, at, "", "(none)")]);
    const values = files[side].items.map((item) => parts.map((part) => text(item[part])).join(" ").trim()).filter(Boolean);
    return h(
      "td",
      h("div.parts", parts.length ? [choices, choice(row, side, parts.length, ".join", "+ join")] : choice(row, side, 0, ".none", "(none)")),
      h("p.examples.muted.small", values.slice(0, EXAMPLES).map((value, at) => [at > 0 && " · ", h("bdi", value.slice(0, 60))])),
    );
  }

  const sign = (group, side) => h("td.sign", group[side].length > 0 && group.slice(0, side).some((parts) => parts.length) && "=");
  const rows = groups.map((group, row) => h("tr", files.map((_, side) => [side > 0 && sign(group, side), cell(row, side)])));
  const heading = h("tr", files.map(({ source }, side) => [side > 0 && h("td.sign"), h("th", h("bdi", source))]));
  const isUnpaired = groups.every((group) => group.filter((parts) => parts.length).length < 2);
  return [
    isUnpaired && h("p.banner", "No columns are paired, so rows of different files cannot be compared. Pair at least one."),
    h("div.pairing", h("table", h("thead", heading), h("tbody", rows))),
  ];
}
