// All projects.

import { h } from "../common/dom.js";
import { money, number, percent } from "../common/format.js";
import { address } from "./address.js";
import { empty, redrawing, stateChip, table } from "./widgets.js";

export async function projectList(visit) {
  const list = h("section.card.panel");
  const draw = redrawing(list, (projects) => (projects.length ? listing(projects) : none()));
  await visit.live(3, async () => draw((await visit.api.get("/projects")).projects));
  return [h("div.row.spread", h("h1", "Projects"), h("a.button.primary", { href: "#/new" }, "New project")), list];
}

function listing(projects) {
  const newestFirst = projects.toSorted((a, b) => Date.parse(b.created_at) - Date.parse(a.created_at));
  return table(
    ["Project", "State", "#Items", "#Clusters", "#Answers", "#Spent", "#Estimated accuracy"],
    newestFirst.map((status) => [
      h("a.name", { href: address(["projects", status.id]) }, status.id),
      stateChip(status),
      ...[status.items, status.clusters, status.answers].map((amount) => number(amount)),
      money(status.spent),
      percent(status.estimated_accuracy, 1),
    ]),
  );
}

function none() {
  const start = h("a.button", { href: "#/new" }, "Choose files");
  return empty("No projects yet", "Start from a table with duplicates, from two tables to match, or from some images.", start);
}
