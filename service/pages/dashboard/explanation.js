// Why two items are together or apart: their fields, the answers on them, and what lies between them.

import { comparison } from "../common/comparison.js";
import { h } from "../common/dom.js";
import { folded } from "../common/folding.js";
import { count, moment, number, percent } from "../common/format.js";
import { answerCells, answerTable } from "./answers.js";
import { itemLink, pictureOf, shown } from "./items.js";
import { waterfall } from "./waterfall.js";
import { panel, table } from "./widgets.js";

/** `found` is the reply of the route `explanation`. */
export function explanation(project, found) {
  const pair = { left: shown(project, found.left.item), right: shown(project, found.right.item) };
  const direct = (answers) => table(["Answer", "By", "When"], answers.map((each) => [...answerCells(each), moment(each.at)]));
  return [
    h("div.card", folded(comparison(pair, project.settings.image_field, (side, alt) => pictureOf(project, pair[side], alt)))),
    !found.complete && h("p.banner", "The items could not be compared just now, so only the answers are shown. Reload in a moment."),
    found.total !== null && panel("What the fields say", "Each bar starts where the one above ends. Answers and corrections come on top of this.", waterfall(found)),
    evidence("Answers on this pair", found.answers, direct, "Nobody has been asked about this very pair."),
    found.chain.length > 0 && panel("The chain that joins them", null, chain(project, found.chain)),
    !found.together && evidence("Other answers between their clusters", found.between, (answers) => answerTable(project, answers), "There are none."),
  ];
}

function evidence(title, { total, answers }, list, otherwise) {
  const hint = total > answers.length && `${number(answers.length)} of ${count(total, "answer")}`;
  return panel(title, hint, total ? list(answers) : h("p.muted", otherwise));
}

function chain(project, steps) {
  const rest = steps.map((step) => {
    const href = project.to("pair", { left: step.left.item.id, right: step.right.item.id });
    return h("li", h("p.step.small", h("a", { href }, reason(step))), itemLink(project, step.right.item));
  });
  return h("ol.chain", h("li", itemLink(project, steps[0].left.item)), rest);
}

function reason({ by, annotators, probability }) {
  if (by === "answer") return `called the same${annotators.length ? ` by ${annotators.join(", ")}` : ""}`;
  if (by === "correction") return "joined by a correction";
  return `look alike${probability === null ? "" : `: ${percent(probability)} likely the same`}`;
}
