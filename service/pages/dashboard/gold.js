// Gold questions: pairs with a known answer, kept in the project's settings.

import { h } from "../common/dom.js";
import { percent } from "../common/format.js";
import { action, field, form, input, select } from "./forms.js";
import { chip, offsetOf, PAGE, pager, panel, table } from "./widgets.js";

/** Set a pair's known answer; null takes it off the list. */
export async function setGold({ api, visit }, left, right, same) {
  // Read afresh, so as not to undo a change made elsewhere since this view was drawn.
  const others = (await api.get("/settings")).gold.filter((pair) => !isPair(pair, left, right));
  await api.patch("/settings", { gold: same === null ? others : [...others, [left, right, same]] });
  await visit.refresh();
  return same === null ? "It is no longer a gold question." : "It is now a gold question.";
}

export const isPair = ([a, b], left, right) => (a === left && b === right) || (a === right && b === left);

export const goldChip = (same) => chip(same ? "Same" : "Different", same ? "same" : "different");

export function goldPanel(project) {
  const { gold, gold_share: share } = project.settings;
  const offset = offsetOf(project.visit);
  const rows = gold.toReversed().slice(offset, offset + PAGE).map(([left, right, same]) => [
    h("a", { href: project.to("pair", { left, right }) }, left, " and ", right),
    goldChip(same),
    action("Remove", () => setGold(project, left, right, null)),
  ]);
  const fields = h(
    "div.columns",
    field("One item’s id", input("left", { required: true })),
    field("The other’s id", input("right", { required: true })),
    field("They are", select("answer", [["same", "the same"], ["different", "different"]])),
  );
  return panel(
    "Gold questions",
    `Pairs whose answer you know. They are mixed in unseen, as ${percent(share)} of the questions, and test each annotator.`,
    rows.length > 0 && table(["Pair", "Known answer", ""], rows),
    pager(project.visit, gold.length),
    form(fields, "Add a gold question", ({ left, right, answer }) => setGold(project, left, right, answer === "same")),
  );
}
