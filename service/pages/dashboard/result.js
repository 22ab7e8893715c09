// The end of the job: how it stands, the files to take away, and a look at what is in them.

import { h } from "../common/dom.js";
import { count } from "../common/format.js";
import { clusterCard } from "./clusters.js";
import { takenIn } from "./correcting.js";
import { download, FORMATS, offersOf } from "./export.js";
import { action, checkbox, select } from "./forms.js";
import { mergeRules } from "./merge-rules.js";
import { standing } from "./standing.js";

const SAMPLE = 5;

export async function resultView(project) {
  const { api } = project;
  if (project.status.round) await takenIn(api);
  const [doubts, sample, { names }, offers] = await Promise.all([
    api.get("/review", { limit: 1 }),
    api.get("/browse/clusters", { order: "largest", least_size: 2, limit: SAMPLE }),
    api.get("/names"),
    offersOf(project),
  ]);
  const review = doubts.total > 0 && h("a.button", { href: project.to("review") }, `Review ${count(doubts.total, "doubtful case")}`);
  return [
    await standing(project, review),
    downloads(project, offers, Object.keys(names).length > 0),
    sample.total > 0 && [
      h("div.row.spread", h("h2", "The largest clusters"), h("a", { href: project.to("clusters", { order: "largest" }) }, "See all")),
      h("div.clusters", sample.clusters.map((cluster) => clusterCard(project, cluster, names[cluster.id]))),
    ],
  ];
}

function downloads(project, offers, hasNames) {
  const format = select("format", FORMATS, "csv", { id: "format" });
  const [rules, chosenRules] = mergeRules(project);
  const unmatched = checkbox("Also the rows without a partner");
  const offer = (what, label, about, query, ...options) => {
    const button = action(label, () => download(project, what, query && { format: format.value, ...query() }), what === first ? ".primary" : "");
    return offers(what) && h("li", h("div", h("p", about), options), button);
  };
  const first = project.settings.image_field ? "clusters" : "merged";
  const naming = [" Name the clusters in the ", h("a", { href: project.to("gallery") }, "gallery"), "."];
  return h(
    "section.card.panel.stack",
    h("header.row.spread", h("h2", "Take the result away"), h("label.row.small", "Format", format)),
    h(
      "ul.downloads",
      first === "merged" && offer("merged", "Download merged", [h("strong", "Merged."), " One row for each cluster, so no duplicates, with the rows that it came from."], () => ({ rules: JSON.stringify(chosenRules()) }), rules),
      offer("links", "Download matches", [h("strong", "Matches."), " The rows of the files that belong together, side by side."], () => ({ unmatched: unmatched.control.checked }), unmatched),
      offer("clusters", "Download all rows", [h("strong", "All rows."), " Each as it came, with its cluster, the cluster’s size and how sure that is."], () => ({ cluster_size: true })),
      offer("folders", "Download folders", [h("strong", "Folders."), " The uploaded images as a zip archive, with a folder for each cluster.", naming]),
      (hasNames || offers("folders")) && offer("labels", "Download labels", [h("strong", "Labels."), " Only each item and its cluster’s name or number."], () => ({})),
      offer("model", "Download the model", [h("strong", "The model."), " What the answers taught about these columns, to start from with the next such file."]),
    ),
  );
}
