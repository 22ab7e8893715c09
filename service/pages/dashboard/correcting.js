// Making corrections, and showing their effect once a round has taken them in.

import { action, announce } from "./forms.js";
import { pickItem } from "./picker.js";

const ROUND_SECONDS = 3;
const LOOK_SECONDS = 0.1;

export async function correct(project, kind, item, to) {
  await afterItsRound(project, () => project.api.post("/corrections", { action: kind, item: item.id, to: to?.id }));
  announce("Corrected. You can undo it under Corrections.");
}

export function mergeButton(project, item, look) {
  const choose = (to) => correct(project, "merge", item, to);
  return action("Merge…", () => pickItem(project, "Merge with which cluster?", item, choose), look);
}

export function moveButton(project, item) {
  const choose = (to) => correct(project, "move", item, to);
  return action("Move to…", () => pickItem(project, "Move it to which cluster?", item, choose));
}

export function takeOutButton(project, item) {
  return action("Take out", () => correct(project, "take_out", item));
}

/** Make a change, and draw the view anew when the clusters show it, or after a few seconds. */
async function afterItsRound({ api, visit }, change) {
  const before = await api.get("");
  await change();
  // A round that was already under way has not seen the change, so while answers come in it takes two.
  const awaited = before.round + (before.leased || before.answers !== before.answers_folded ? 2 : 1);
  const deadline = Date.now() + 1000 * ROUND_SECONDS;
  while (Date.now() < deadline && (await api.get("")).round < awaited) {
    await new Promise((resolve) => setTimeout(resolve, 1000 * LOOK_SECONDS));
  }
  if (!visit.ended) visit.refresh();
}
