// One item: its fields, its cluster, and the answers that put it there.

import { h } from "../common/dom.js";
import { count, text } from "../common/format.js";
import { answerTable } from "./answers.js";
import { mergeButton, moveButton, takeOutButton } from "./correcting.js";
import { action } from "./forms.js";
import { itemLink, itemList, pictureOf, sureness } from "./items.js";
import { pickItem } from "./picker.js";
import { empty, pager, paging, panel } from "./widgets.js";

export async function itemView(project) {
  const { api, visit } = project;
  const { id = "" } = visit.route.parameters;
  const [members, answers] = await Promise.all([
    api.get("/browse/members", { item: id, ...paging(visit) }),
    api.get("/browse/answers", { item: id }),
  ]);
  const { item, cluster } = members.subject;
  const all = answers.total > answers.answers.length && h("a.small", { href: project.to("answers", { item: id, show: "all" }) }, `All ${count(answers.total, "answer")}`);
  const none = empty("No answers yet", "It is placed by its fields alone, or stands on its own.");
  return [
    details(project, members),
    panel(
      `Cluster ${cluster}`,
      `${count(members.total, "item")}, the least sure first`,
      itemList(project, members.items.map((member) => [[itemLink(project, member.item), why(project, item, member.item), sureness(member.confidence)]])),
      h("div.row.spread", h("div.row", mergeButton(project, item), h("a.button", { href: project.to("review", { item: id, stay: "yes" }) }, members.total > 1 ? "Split…" : "Review")), pager(visit, members.total)),
    ),
    panel("Answers about it", null, answers.total ? answerTable(project, answers.answers, id) : none, all),
  ];
}

const why = (project, one, other) => one.id !== other.id && h("a.small", { href: project.to("pair", { left: one.id, right: other.id }) }, "Why?");

function details(project, { subject: { item, confidence }, total }) {
  const imageField = project.settings.image_field;
  const fields = Object.entries(item).filter(([name]) => name !== "id" && name !== imageField);
  const compare = async (other) => (location.hash = project.to("pair", { left: item.id, right: other.id }));
  return h(
    "section.card.panel.stack.subject",
    h("header.row", h("h2", `Item ${item.id}`), sureness(confidence)),
    imageField && pictureOf(project, item, `Item ${item.id}`),
    fields.length > 0 && h("dl.record", fields.map(([name, value]) => [h("dt", name), h("dd", { dir: "auto" }, text(value))])),
    h("div.row", action("Compare with…", () => pickItem(project, "Compare with which item?", item, compare)), moveButton(project, item), total > 1 && takeOutButton(project, item)),
  );
}
