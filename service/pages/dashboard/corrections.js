// What the owner has laid down: corrections, and gold questions.

import { h } from "../common/dom.js";
import { moment } from "../common/format.js";
import { action } from "./forms.js";
import { goldPanel } from "./gold.js";
import { empty, panel, table } from "./widgets.js";

const WORDS = {
  merge: (item, to) => ["Merged the clusters of ", item, " and ", to],
  move: (item, to) => ["Moved ", item, " to the cluster of ", to],
  take_out: (item) => ["Took ", item, " out of its cluster"],
};

export async function correctionsView(project) {
  const { corrections } = await project.api.get("/corrections");
  const rows = corrections.toReversed().map((correction) => row(project, correction));
  const none = empty("No corrections", "Under Clusters, you can merge two clusters, or open an item to move it or take it out.");
  return [
    panel("Corrections", "They hold whatever the answers say.", rows.length ? table(["Correction", "Number", "Made", ""], rows) : none),
    goldPanel(project),
  ];
}

function row({ api, visit, to }, { id, action: kind, items, at }) {
  const links = items.map((item) => h("a", { href: to("item", { id: item }) }, item));
  const undo = action("Undo", async () => {
    await api.delete(`/corrections/${id}`);
    await visit.refresh();
    return "The correction is undone.";
  });
  return [h("p", WORDS[kind](...links)), id, moment(at), undo];
}
