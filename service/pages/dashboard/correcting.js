// Making corrections, and showing their effect once a round has taken them in.

import { action, announce } from "./forms.js";
import { pickItem } from "./picker.js";

const ROUND_SECONDS = 3;
const LOOK_SECONDS = 0.1;

export async function correct(project, kind, item, to) {
  await project.api.post("/corrections", { action: kind, item: item.id, to: to?.id });
  await takenIn(project.api);
  if (!project.visit.ended) project.visit.refresh();
  announce("Corrected. You can undo it under Corrections.");
}

export function mergeButton(project, item, look) {
  const choose = (to) => correct(project, "merge", item, to);
  return action("Merge…", () => pickItem(project, "Merge with which cluster?", item, choose, { whole: true }), look);
}

export function moveButton(project, item) {
  const choose = (to) => correct(project, "move", item, to);
  return action("Move to…", () => pickItem(project, "Move it to which cluster?", item, choose));
}

export function takeOutButton(project, item) {
  return action("Take out", () => correct(project, "take_out", item));
}

/** Resolve to whether the clusters show every change made so far, which is awaited for `seconds` at most. */
export async function takenIn(api, seconds = ROUND_SECONDS) {
  const deadline = Date.now() + 1000 * seconds;
  let status = await api.get("");
  // A round that is under way may not have seen the change, but the one after it has.
  const surely = status.round + 2;
  while (!status.round || (status.changes_unfolded && status.round < surely)) {
    if (Date.now() > deadline) return false;
    await new Promise((resolve) => setTimeout(resolve, 1000 * LOOK_SECONDS));
    status = await api.get("");
  }
  return true;
}
