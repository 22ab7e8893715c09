// Browsing and searching the clusters. The list holds still while it is read, and offers newer rounds.

import { h } from "../common/dom.js";
import { count, number } from "../common/format.js";
import { mergeButton } from "./correcting.js";
import { input, select } from "./forms.js";
import { itemLink, itemList, sureness } from "./items.js";
import { empty, pager, paging } from "./widgets.js";

const ORDERS = [["", "Least sure first"], ["largest", "Largest first"]];
const SIZES = [["2", "Two items or more"], ["1", "All clusters"]];

export async function clustersView(project) {
  const { visit } = project;
  const { search, order, least_size: chosenSize } = visit.route.parameters;
  // A lone row says little without its alternatives, which Review puts beside it.
  const leastSize = chosenSize ?? (!search && project.status.round && project.status.clusters < project.status.items ? "2" : "1");
  const page = await project.api.get("/browse/clusters", { search, order, least_size: leastSize, ...paging(visit) });
  const { names } = await project.api.get("/names");
  const none = search ? empty("Nothing found", "No item holds all of these words.") : empty("No such clusters yet");
  return [
    filters(visit, leastSize),
    h("div.row.spread.tally", h("p.muted.small", { role: "status" }, count(page.total, "cluster")), freshener(project)),
    page.clusters.length ? h("div.clusters", page.clusters.map((cluster) => clusterCard(project, cluster, names[cluster.id]))) : h("div.card", none),
    pager(visit, page.total),
  ];
}

/** A button that appears once newer answers have been taken in. */
export function freshener(project) {
  const { answers_folded: folded, round } = project.status;
  const button = h("button.quiet", { onclick: project.visit.refresh }, "Show the latest");
  project.onStatus((status) => (button.hidden = status.answers_folded === folded && (round > 0 || !status.round)));
  return button;
}

function filters(visit, leastSize) {
  const { search, order = "" } = visit.route.parameters;
  const apply = (event) => {
    event.preventDefault();
    const { least_size: size, ...others } = Object.fromEntries(new FormData(element));
    location.hash = visit.varied({ ...others, ...(event.target.id === "size" && { least_size: size }), offset: 0 });
  };
  const element = h(
    "form.filters",
    { role: "search", onsubmit: apply },
    input("search", { id: "search", type: "search", value: search, placeholder: "Search the items", "aria-label": "Search the items" }),
    h("button", "Search"),
    select("order", ORDERS, order, { id: "order", "aria-label": "Order", onchange: apply }),
    select("least_size", SIZES, leastSize, { id: "size", "aria-label": "Size", onchange: apply }),
  );
  return element;
}

export function reviewButton(project, item, size) {
  return h("a.button.quiet", { href: project.to("review", { item: item.id, stay: "yes" }) }, size > 1 ? "Split…" : "Review");
}

export function clusterCard(project, { id, size, confidence, items }, name) {
  const first = items[0].item;
  return h(
    "section.card.cluster",
    h(
      "header.row",
      h("h2", { dir: "auto" }, name ?? (id.startsWith("-") ? "Not clustered yet" : `Cluster ${id}`)),
      h("span.muted.small", count(size, "item")),
      sureness(confidence),
      reviewButton(project, first, size),
      mergeButton(project, first, ".quiet"),
    ),
    itemList(project, items.map(({ item }) => itemLink(project, item))),
    size > items.length && h("a.small", { href: project.to("item", { id: first.id }) }, `and ${number(size - items.length)} more`),
  );
}
