// What the owner has laid down: corrections, and gold questions.

import { h } from "../common/dom.js";
import { moment, number } from "../common/format.js";
import { action } from "./forms.js";
import { goldPanel } from "./gold.js";
import { empty, panel, table } from "./widgets.js";

const WORDS = {
  merge: (item, to) => ["Merged the clusters of ", item, " and ", to],
  move: (item, to) => ["Moved ", item, " to the cluster of ", to],
  take_out: (item) => ["Took ", item, " out of its cluster"],
  confirm: (item) => ["Confirmed the cluster of ", item],
};

export async function correctionsView(project) {
  const { corrections } = await project.api.get("/corrections");
  const rows = corrections.toReversed().map((correction) => row(project, correction));
  const none = empty("No corrections", "Under Review or Clusters, you can merge and split clusters, or move an item.");
  return [
    panel("Corrections", "They hold whatever the answers say.", rows.length ? table(["Correction", "Number", "Made", ""], rows) : none),
    goldPanel(project),
  ];
}

function row({ api, visit, to }, { id, action: kind, items, along, at }) {
  const links = items.map((item) => h("a", { href: to("item", { id: item }) }, item));
  if (along.length) links[0] = [links[0], ` and ${number(along.length)} more`];
  const undo = action("Undo", async () => {
    await api.delete(`/corrections/${id}`);
    await visit.refresh();
    return "The correction is undone.";
  });
  return [h("p", WORDS[kind](...links)), id, moment(at), undo];
}
