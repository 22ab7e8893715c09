// The clusters at a glance, the largest first, each with a field for its name.

import { fill, h } from "../common/dom.js";
import { count, number } from "../common/format.js";
import { freshener, reviewButton } from "./clusters.js";
import { mergeButton } from "./correcting.js";
import { action, announce, input } from "./forms.js";
import { itemLink } from "./items.js";
import { empty, pager, paging } from "./widgets.js";

const MORE_ITEMS = 100;
const NAME_CHARACTERS = 200;

export async function galleryView(project) {
  const { api, visit } = project;
  const page = await api.get("/gallery", paging(visit));
  const tally = h("p.muted.small", { role: "status" });
  const onNamed = (change) => fill(tally, `${count(page.total, "cluster")}, ${number((page.named += change))} named`);
  onNamed(0);
  const cards = page.clusters.map((cluster) => card(project, cluster, onNamed));
  return [
    h("div.row.spread.tally", tally, freshener(project)),
    cards.length ? cards : h("div.card", empty("No clusters yet")),
    pager(visit, page.total),
  ];
}

function card(project, cluster, onNamed) {
  const [{ item: first }] = cluster.items;
  const list = h(project.settings.image_field ? "ul.items.tiles" : "ul.items");
  const shown = new Set();
  let offset = 0;

  function show(members) {
    for (const { item } of members.filter(({ item }) => !shown.has(item.id))) {
      shown.add(item.id);
      list.append(whenInView(h("li"), () => itemLink(project, item)));
    }
  }

  async function showMore() {
    const { items, total } = await project.api.get("/browse/members", { item: first.id, offset, limit: MORE_ITEMS });
    show(items.reverse());
    more.hidden = (offset += MORE_ITEMS) >= total;
  }

  const more = action("Show more", showMore, ".quiet");
  more.hidden = cluster.size <= cluster.items.length;
  show(cluster.items);
  return h(
    "section.card.cluster.named",
    h(
      "header.row",
      nameField(project, cluster, first, onNamed),
      h("span.muted.small", count(cluster.size, "item")),
      reviewButton(project, first, cluster.size),
      mergeButton(project, first, ".quiet"),
    ),
    list,
    more,
  );
}

/** It is saved when it is left. Enter goes on to the next cluster's. */
function nameField({ api }, { id, name }, item, onNamed) {
  let saved = name ?? "";
  const field = input("name", { value: saved, maxlength: NAME_CHARACTERS, dir: "auto", placeholder: `Name cluster ${id}`, "aria-label": `Name of cluster ${id}` });
  field.onchange = async () => {
    const typed = field.value.trim();
    try {
      await api.call("PUT", "/names", { json: { item: item.id, name: typed }, keepalive: true });
      onNamed(Boolean(typed) - Boolean(saved));
      saved = typed;
    } catch (error) {
      announce(`The name was not saved. ${error.message}`, true);
    }
    field.ariaInvalid = saved !== typed;
  };
  field.onkeydown = ({ key, isComposing }) => {
    if (key !== "Enter" || isComposing) return;
    const fields = [...document.querySelectorAll(".named input")];
    field.blur();
    fields[fields.indexOf(field) + 1]?.focus();
  };
  return field;
}

/** A page of phones' photos would be hundreds of megabytes, so each is fetched only as it nears the screen. */
function whenInView(element, draw) {
  const observer = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      fill(element, draw());
    },
    { rootMargin: "100%" },
  );
  observer.observe(element);
  return element;
}
