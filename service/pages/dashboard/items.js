// Items as the dashboard lists them: a line of text, or a small picture.

import { namesSource } from "../common/comparison.js";
import { h } from "../common/dom.js";
import { percent, text } from "../common/format.js";
import { picture } from "../common/picture.js";
import { chip } from "./widgets.js";

const SURE = 0.9;

export function pictureOf({ api, settings }, item, alt) {
  const name = item[settings.image_field] ?? null;
  return picture(name, () => api.download("/image", { name }), alt);
}

/** Without the columns that were joined into one field, which only the exports need. */
export function shown({ settings: { same_columns: groups, hidden_fields: hidden, fields } }, item) {
  const isPart = (name) => groups && fields && name !== "id" && hidden.includes(name) && !fields.includes(name);
  return Object.fromEntries(Object.entries(item).filter(([name]) => !isPart(name)));
}

/** An item's picture, or else its values and its id. */
export function itemSummary(project, item) {
  if (project.settings.image_field) return pictureOf(project, item, `Item ${item.id}`);
  const values = Object.entries(shown(project, item)).filter(([name, value]) => name !== "id" && !namesSource(item, name) && text(value).trim());
  const [first = item.id, ...others] = values.map(([, value]) => text(value));
  return [
    h("span.words", h("bdi.lead", first), others.map((value) => [" · ", h("bdi", value)])),
    values.length > 0 && h("span.id", item.id),
  ];
}

export function itemLink(project, item, href = project.to("item", { id: item.id })) {
  return h("a.item", { href, title: item.id }, itemSummary(project, item));
}

export function itemList(project, ...entries) {
  return h(project.settings.image_field ? "ul.items.gallery" : "ul.items", entries.flat().map((entry) => h("li", entry)));
}

export function sureness(confidence) {
  return confidence === null ? chip("not rated") : chip(`${percent(confidence)} sure`, confidence < SURE ? "warning" : "same");
}
