// Two items, and why they are together or apart.

import { comparison } from "../common/comparison.js";
import { h } from "../common/dom.js";
import { count, moment, number } from "../common/format.js";
import { answerCells, answerTable } from "./answers.js";
import { correct } from "./correcting.js";
import { action } from "./forms.js";
import { goldChip, isPair, setGold } from "./gold.js";
import { pictureOf } from "./items.js";
import { panel, table } from "./widgets.js";

export async function pairView(project) {
  const { left = "", right = "" } = project.visit.route.parameters;
  const found = await project.api.get("/browse/pair", { left, right });
  const pair = { left: found.left.item, right: found.right.item };
  const together = found.left.cluster === found.right.cluster;
  const clusterLink = ({ item, cluster }) => h("a", { href: project.to("item", { id: item.id }) }, `cluster ${cluster}`);
  const verdict = together ? ["Together in ", clusterLink(found.left)] : ["Apart, in ", clusterLink(found.left), " and ", clusterLink(found.right)];
  const direct = (answers) => table(["Answer", "By", "When"], answers.map((each) => [...answerCells(each), moment(each.at)]));
  const indirect = (answers) => answerTable(project, answers);
  return [
    h("div.row.spread", h("h2", verdict), h("div.row", corrections(project, pair, together))),
    h("div.card", comparison(pair, project.settings.image_field, (side, alt) => pictureOf(project, pair[side], alt))),
    evidence("Answers on this pair", found.direct, direct, "Nobody has been asked about this very pair."),
    together
      ? evidence("A chain of answers that links them", found.indirect, indirect, "No other answers link them.")
      : evidence("Other answers between their clusters", found.indirect, indirect, "There are none."),
    gold(project, left, right),
  ];
}

function corrections(project, { left, right }, together) {
  const button = (label, ...correction) => action(label, () => correct(project, ...correction));
  if (together) return [button("Take A out", "take_out", left), button("Take B out", "take_out", right)];
  return [button("Merge their clusters", "merge", left, right), button("Move A to B", "move", left, right), button("Move B to A", "move", right, left)];
}

function evidence(title, { total, answers }, list, otherwise) {
  const hint = total > answers.length && `${number(answers.length)} of ${count(total, "answer")}`;
  return panel(title, hint, total ? list(answers) : h("p.muted", otherwise));
}

function gold(project, left, right) {
  const known = project.settings.gold.find((pair) => isPair(pair, left, right));
  const button = (label, same) => action(label, () => setGold(project, left, right, same));
  const choices = known ? [goldChip(known[2]), button("Remove", null)] : [button("They are the same", true), button("They are different", false)];
  return panel("Gold question", "If you know the answer, this pair can test your annotators.", h("div.row", choices));
}
