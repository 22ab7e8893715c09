// A dialog for choosing an item: among the likeliest, or by searching for it.

import { fill, h } from "../common/dom.js";
import { count } from "../common/format.js";
import { cancel, dialog, input } from "./forms.js";
import { itemList, itemSummary } from "./items.js";
import { empty } from "./widgets.js";

const CLUSTERS_SHOWN = 12;
const ITEMS_A_CLUSTER = 4;
const TYPING_SECONDS = 0.25;

/** `choose(item)` may throw: the dialog then stays open, with the reason. `whole` goes by the item's cluster. */
export function pickItem(project, title, except, choose, { whole = false } = {}) {
  dialog(title, (close) => {
    const [found, fault] = [h("div.found"), h("p.banner.error", { role: "alert" })];
    const report = (error) => (fault.textContent = error.message);
    const pick = (item) => choose(item).then(close, report);
    let timer;

    async function alternatives() {
      const found = await project.api.get("/alternatives", { item: except.id, whole, limit: CLUSTERS_SHOWN });
      return found.alternatives.map(({ cluster }) => cluster);
    }

    async function search() {
      const words = box.value;
      const likeliest = words.trim() ? [] : await alternatives();
      const query = { search: words, order: "largest", limit: CLUSTERS_SHOWN };
      const clusters = likeliest.length ? likeliest : (await project.api.get("/browse/clusters", query)).clusters;
      if (words !== box.value) return;
      const groups = clusters.map((cluster) => group(project, cluster, except, pick)).filter(Boolean);
      fill(found, likeliest.length > 0 && h("p.muted.small", "The likeliest first. Search for any other."), groups.length ? groups : empty("Nothing found"));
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
