// A cluster above its alternatives, aligned by field. Its items and the alternatives can be ticked.

import { marked, namesSource } from "../common/comparison.js";
import { h } from "../common/dom.js";
import { count, number, percent, text } from "../common/format.js";
import { pictureOf, shown, sureness } from "./items.js";
import { chip } from "./widgets.js";

const LETTERS = "ABC";
const DIGITS = 9;
const ITEMS_AN_ALTERNATIVE = 3;
const MOST_FIELDS = 8;

/** `names` are the clusters', by id. `why(item)` explains an item against the cluster's subject. */
export function reviewSheet(project, members, alternatives, names, why) {
  const lead = members.subject.item;
  const own = members.items.map(({ item }) => item).toSorted((a, b) => (b.id === lead.id) - (a.id === lead.id));
  const others = alternatives.map(({ cluster }) => cluster.items.slice(0, ITEMS_AN_ALTERNATIVE).map(({ item }) => item));
  const fields = fieldsOf(project, [...own, ...others.flat()]);
  const itemBoxes = members.total > 1 ? own.map((item, at) => box(item.id, at < DIGITS && String(at + 1), `Tick ${item.id}`)) : [];
  const targetBoxes = alternatives.map(({ nearest }, at) => box(nearest.item.id, LETTERS[at], `Merge with ${LETTERS[at]}`));

  const row = (item, ticked, tick) =>
    h(
      "tr",
      { onclick: (event) => event.target.closest("label, a, button") || getSelection().toString() || ticked?.input.click() },
      h("td.tick", tick?.label),
      project.settings.image_field && h("td.image", pictureOf(project, item, `Item ${item.id}`)),
      fields.map((name) => h("td.cell", h("div", { dir: "auto", title: text(item[name]) }, marked(text(own[0][name]), text(item[name]))[1]))),
      h("td.id", h("a", { href: project.to("item", { id: item.id }), title: item.id }, item.id)),
      h("td.reason", item.id !== lead.id && h("button.quiet", { onclick: () => why(item), "aria-label": `Why? ${item.id}` }, "Why?")),
    );
  const heading = (...content) => h("tr.heading", h("th", { colspan: fields.length + 3 + Boolean(project.settings.image_field) }, h("div.row", content)));
  const named = (cluster) => cluster in names && chip(h("bdi", names[cluster]), "accent");
  const unlisted = members.total > own.length && h("span.muted", `The ${number(own.length)} least sure are shown.`);
  const table = h(
    project.settings.image_field ? "table.pictured" : "table",
    h("thead", h("tr", h("td.tick"), project.settings.image_field && h("td"), fields.map((name) => h("th", h("bdi", name))), h("th.id", "id"), h("td.reason"))),
    h("tbody.own", heading(members.total > 1 ? `This cluster: ${count(members.total, "item")}` : "On its own", named(members.subject.cluster), sureness(members.items[0].confidence), unlisted), own.map((item, at) => row(item, itemBoxes[at], itemBoxes[at]))),
    alternatives.map((each, at) => h("tbody.other", heading(about(each, at, named(each.cluster.id))), others[at].map((item, line) => row(item, targetBoxes[at], line ? null : targetBoxes[at])))),
  );

  const boxes = [...itemBoxes, ...targetBoxes];
  const ticked = (some) => some.filter(({ input }) => input.checked).map(({ id }) => id);
  const step = (by) => () => {
    const at = boxes.findIndex(({ input }) => input === document.activeElement);
    boxes.at(at < 0 ? Math.min(by, 0) : (at + by) % boxes.length)?.input.focus();
  };
  const hint = h("p.muted.small.hint", "Tick by a row’s key, or by ", h("kbd", "↑"), " ", h("kbd", "↓"), " and ", h("kbd", "Space"), ". With rows of the cluster ticked, Merge moves only those. ", h("kbd", "W"), " says why.");
  return {
    element: h("div.stack", h("div.card.review", table), hint),
    chosen: () => ({ items: ticked(itemBoxes), targets: ticked(targetBoxes) }),
    /** The item that "why" is about: the one in focus, or else the nearest other. */
    explained() {
      const focused = boxes.find(({ input, id }) => input === document.activeElement && id !== lead.id);
      return focused ? { id: focused.id } : (own[1] ?? alternatives[0]?.nearest.item);
    },
    keys: [
      ...boxes.filter(({ key }) => key).map(({ key, input }) => ({ key, press: () => (input.focus(), input.click()) })),
      { key: "ArrowDown", press: step(1) },
      { key: "ArrowUp", press: step(-1) },
    ],
  };
}

function box(id, key, name) {
  const input = h("input", { type: "checkbox", "aria-label": name, "aria-keyshortcuts": key });
  return { id, key, input, label: h("label", input, key && h("kbd", { "aria-hidden": "true" }, key)) };
}

function fieldsOf(project, items) {
  const isShown = (item, name) => name !== "id" && name !== project.settings.image_field && !namesSource(item, name) && text(item[name]).trim();
  const names = items.flatMap((item) => Object.keys(shown(project, item)).filter((name) => isShown(item, name)));
  return [...new Set(names)].slice(0, MOST_FIELDS);
}

function about({ cluster, probability, same, different }, at, name) {
  return [
    `Alternative ${LETTERS[at]}${cluster.size > 1 ? `: ${count(cluster.size, "item")}` : ""}`,
    name,
    probability !== null && chip(`${probability < 0.01 ? "under 1%" : percent(probability)} likely by the fields`),
    same > 0 && chip(`${count(same, "answer")}: same`, "same"),
    different > 0 && chip(`${count(different, "answer")}: different`, "different"),
  ];
}
