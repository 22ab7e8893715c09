// Making an overruled answer hold. Several corrections would, and only the owner knows which item is misplaced.

import { h } from "../common/dom.js";
import { correct } from "./correcting.js";
import { action, cancel, dialog, field, form, select } from "./forms.js";
import { itemSummary } from "./items.js";

export function holdButton(project, { left, right, value }) {
  const [a, b] = [left.item, right.item];
  const move = (item, to) => [`Move ${item.id} to the cluster of ${to.id}`, "move", item, to];
  const takeOut = (item) => [`Take ${item.id} out of the cluster`, "take_out", item];
  const ways = value > 0 ? [["Merge their clusters", "merge", a, b], move(a, b), move(b, a)] : [takeOut(a), takeOut(b)];
  const build = (close) => {
    const items = [a, b].map((item) => h("div.item.chosen", itemSummary(project, item)));
    const choice = field("Correction", select("way", ways.map(([label], at) => [at, label]), 0));
    const submit = ({ way }) => correct(project, ...ways[way].slice(1)).then(close);
    return form([items, choice], "Correct", submit, cancel(close));
  };
  return action("Make it hold", () => dialog(value > 0 ? "Put these together" : "Keep these apart", build));
}
