// A dialog for choosing an item by searching for it.

import { fill, h } from "../common/dom.js";
import { count } from "../common/format.js";
import { cancel, dialog, input } from "./forms.js";
import { itemList, itemSummary } from "./items.js";
import { empty } from "./widgets.js";

const CLUSTERS_SHOWN = 12;
const ITEMS_A_CLUSTER = 4;
const TYPING_SECONDS = 0.25;

/** `choose(item)` may throw: the dialog then stays open, with the reason. */
export function pickItem(project, title, except, choose) {
  dialog(title, (close) => {
    const [found, fault] = [h("div.found"), h("p.banner.error", { role: "alert" })];
    const report = (error) => (fault.textContent = error.message);
    const pick = (item) => choose(item).then(close, report);
    let timer;

    async function search() {
      const words = box.value;
      const { clusters } = await project.api.get("/browse/clusters", { search: words, order: "largest", limit: CLUSTERS_SHOWN });
      if (words !== box.value) return;
      const groups = clusters.map((cluster) => group(project, cluster, except, pick)).filter(Boolean);
      fill(found, groups.length ? groups : empty("Nothing found"));
    }

    const oninput = () => {
      clearTimeout(timer);
      timer = setTimeout(() => search().catch(report), 1000 * TYPING_SECONDS);
    };
    const box = input("search", { type: "search", placeholder: "Search the items", "aria-label": "Search the items", oninput });
    search().catch(report);
    return [h("div.item.chosen", itemSummary(project, except)), box, fault, found, h("div.row", cancel(close))];
  });
}

function group(project, { id, size, items }, except, pick) {
  const choices = items.map(({ item }) => item).filter((item) => item.id !== except.id).slice(0, ITEMS_A_CLUSTER);
  const buttons = choices.map((item) => h("button.item", { onclick: () => pick(item) }, itemSummary(project, item)));
  return choices.length > 0 && [h("h3.muted.small", `Cluster ${id} · ${count(size, "item")}`), itemList(project, buttons)];
}
