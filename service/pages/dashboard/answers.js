// Lists of answers, and the view of those that the clustering overrules.

import { h } from "../common/dom.js";
import { ANSWERS, count, moment, number } from "../common/format.js";
import { freshener } from "./clusters.js";
import { holdButton } from "./holding.js";
import { itemLink } from "./items.js";
import { DEFAULT_ORACLE } from "./oracles.js";
import { chip, empty, pager, paging, table } from "./widgets.js";

export async function answersView(project) {
  const { visit } = project;
  const { show, item } = visit.route.parameters;
  const overruled = show !== "all";
  const { total, answers } = await project.api.get("/browse/answers", { item, overruled, ...paging(visit) });
  const choice = (label, value, chosen) => h("a", { href: visit.varied({ show: value, offset: 0 }), "aria-current": chosen && "true" }, label);
  const none = overruled ? empty("No answer is overruled", "The clusters agree with every answer so far.") : empty("No answers yet");
  const what = `${count(total, "answer")}${item ? ` about item ${item}` : ""}${overruled ? " that the clusters go against" : ""}`;
  return [
    h("div.row.spread", h("nav.choice", { "aria-label": "Which answers" }, choice("Overruled", "", overruled), choice("All", "all", !overruled)), freshener(project)),
    h("section.card.panel.stack", total ? [h("p.muted.small", `${what}, the newest first`), answerTable(project, answers, item)] : none),
    pager(visit, total),
  ];
}

/** With `subject`, an item's id, only the other item of each pair is shown. */
export function answerTable(project, answers, subject) {
  const rows = answers.map((answer) => {
    const items = [answer.left.item, answer.right.item];
    const links = items.filter(({ id }) => id !== subject).map((item) => itemLink(project, item));
    return [
      h("div.pair", links),
      ...answerCells(answer),
      h(
        "div.row",
        h("a", { href: project.to("pair", { left: items[0].id, right: items[1].id }) }, "Compare"),
        answer.overruled && holdButton(project, answer),
      ),
    ];
  });
  const element = table([subject ? "With" : "Pair", "Answer", "By", ""], rows);
  element.classList.add("answers");
  return element;
}

/** What was answered, and by whom. */
export function answerCells({ value, overruled, annotator, oracle, at }) {
  return [
    h("span.row.chips", verdict(value), overruled && chip("overruled", "warning")),
    h("span", { title: moment(at) }, annotator ?? h("span.muted", oracle === DEFAULT_ORACLE ? "no name" : oracle)),
  ];
}

function verdict(value) {
  const tone = ANSWERS.find((answer) => answer.value === Math.sign(value));
  const exact = ANSWERS.find((answer) => answer.value === value);
  return chip(exact?.label ?? `${tone.label} (${number(Math.abs(value), 2)})`, tone.tone);
}
