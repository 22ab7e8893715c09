// Two items, and why they are together or apart.

import { h } from "../common/dom.js";
import { correct } from "./correcting.js";
import { explanation } from "./explanation.js";
import { action } from "./forms.js";
import { goldChip, isPair, setGold } from "./gold.js";
import { panel } from "./widgets.js";

export async function pairView(project) {
  const { left = "", right = "" } = project.visit.route.parameters;
  const found = await project.api.get("/explanation", { left, right });
  const pair = { left: found.left.item, right: found.right.item };
  const together = found.left.cluster === found.right.cluster;
  const clusterLink = ({ item, cluster }) => h("a", { href: project.to("item", { id: item.id }) }, `cluster ${cluster}`);
  const verdict = together ? ["Together in ", clusterLink(found.left)] : ["Apart, in ", clusterLink(found.left), " and ", clusterLink(found.right)];
  return [
    h("div.row.spread", h("h2", verdict), h("div.row", corrections(project, pair, together))),
    explanation(project, found),
    gold(project, left, right),
  ];
}

function corrections(project, { left, right }, together) {
  const button = (label, ...correction) => action(label, () => correct(project, ...correction));
  if (together) return [button("Take A out", "take_out", left), button("Take B out", "take_out", right)];
  return [button("Merge their clusters", "merge", left, right), button("Move A to B", "move", left, right), button("Move B to A", "move", right, left)];
}

function gold(project, left, right) {
  const known = project.settings.gold.find((pair) => isPair(pair, left, right));
  const button = (label, same) => action(label, () => setGold(project, left, right, same));
  const choices = known ? [goldChip(known[2]), button("Remove", null)] : [button("They are the same", true), button("They are different", false)];
  return panel("Gold question", "If you know the answer, this pair can test your annotators.", h("div.row", choices));
}
