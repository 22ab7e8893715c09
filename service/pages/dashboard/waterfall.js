// A waterfall chart: from the odds of any pair, through what each field adds or takes away, to this pair's.

import { h } from "../common/dom.js";
import { percent } from "../common/format.js";

const COMPARISONS = { equal: "equal", similar: "similar", different: "different", missing: "empty" };

const chance = (logOdds) => 1 / (1 + Math.exp(-logOdds));
const signed = (weight) => (Math.abs(weight) < 0.05 ? "0" : `${weight < 0 ? "−" : "+"}${Math.abs(weight).toFixed(1)}`);
const likelihood = (share) => (share < 0.01 ? "<1%" : percent(share));

/** The weights are log-odds, and add up to `total`. */
export function waterfall({ base, fields, context, total }) {
  const parts = [
    ...fields.map(({ field, weight, comparison }) => [h("bdi", field), COMPARISONS[comparison], weight]),
    ...(context && Math.abs(context) >= 0.05 ? [[fields.length ? "Other rows" : "Their likeness", fields.length ? "as rivals or partners" : "", context]] : []),
  ];
  let sum = base ?? 0;
  const steps = parts.map(([name, note, weight]) => ({ name, note, from: sum, to: (sum += weight), look: weight < 0 ? "against" : "for" }));
  const bars = [
    { name: "At the start", note: "before any field", from: 0, to: base ?? 0, look: "sum" },
    ...steps,
    { name: "In all", note: total < 0 ? "look different" : "look the same", from: 0, to: total, look: "sum" },
  ];
  const ends = [-1, 1, ...bars.map(({ to }) => to)];
  const [least, span] = [Math.min(...ends), Math.max(...ends) - Math.min(...ends)];
  const placed = (element, from, to) => {
    Object.assign(element.style, { left: `${(100 * (Math.min(from, to) - least)) / span}%`, width: `${(100 * Math.abs(to - from)) / span}%` });
    return element;
  };
  const rows = bars.map(({ name, note, from, to, look }) =>
    h(
      `tr.${look}`,
      h("th", { scope: "row" }, name, " ", h("span.muted.small", note)),
      h("td.plot", { "aria-hidden": "true" }, h("div", placed(h("span.even"), 0, 0), placed(h("span.bar"), from, to))),
      h("td.figure.weight", signed(to - from)),
      h("td.figure.muted", likelihood(chance(to))),
    ),
  );
  const axis = h("td.plot", { "aria-hidden": "true" }, h("div.row.spread", h("span", "← different"), h("span", "same →")));
  return h("table.waterfall", h("thead", h("tr", h("th", "Field"), axis, h("th.figure", "Adds"), h("th.figure", "Chance"))), h("tbody", rows));
}
