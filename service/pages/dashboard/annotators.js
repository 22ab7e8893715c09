// Who answers, how fast and how well; and discarding someone's answers.

import { h } from "../common/dom.js";
import { NOTHING, number, percent } from "../common/format.js";
import { action } from "./forms.js";
import { chip, empty, offsetOf, PAGE, pager, panel, redrawing, table } from "./widgets.js";

// An estimate with so wide a range would only accuse someone of whom nothing is known.
const UNKNOWN_RANGE = 0.9;

export const ERROR_HEADINGS = ["#Missed matches", "#False matches"];

export function errorCells(errors) {
  return [errors?.missed, errors?.invented].map((rate) =>
    rate && rate.high - rate.low < UNKNOWN_RANGE ? h("span", percent(rate.estimate, 1), " ", h("span.muted.small.interval", `${percent(rate.low)}–${percent(rate.high)}`)) : NOTHING,
  );
}

export async function annotatorsView(project) {
  const list = h("div.stack");
  const draw = redrawing(list, (annotators) => listing(project, annotators));
  await project.visit.live(3, async () => draw((await project.api.get("/annotators")).annotators));
  const hint = "Error rates are estimates, with their likely range. Discarded answers count for nothing until you restore them.";
  return panel("Annotators", hint, list);
}

function listing(project, annotators) {
  if (!annotators.length) return empty("Nobody has answered yet", null, h("a.button", { href: project.to("links") }, "Make a link"));
  const offset = offsetOf(project.visit);
  const rows = annotators.slice(offset, offset + PAGE).map(({ name, answers, seconds, errors, discarded }) => [
    h("span.row", h("span.name", name), discarded && chip("discarded", "different")),
    number(answers),
    seconds === null ? NOTHING : `${number(seconds, 1)} s`,
    ...errorCells(errors),
    toggle(project, name, discarded),
  ]);
  return [table(["Annotator", "#Answers", "#Mean time", ...ERROR_HEADINGS, ""], rows), pager(project.visit, annotators.length)];
}

function toggle({ api, visit }, annotator, discarded) {
  const [label, path, outcome] = discarded ? ["Restore", "restore", "count again"] : ["Discard", "discard", "no longer count"];
  const button = action(label, async () => {
    await api.post(`/annotators/${path}`, { annotator });
    await visit.refresh();
    return `The answers of ${annotator} ${outcome}.`;
  });
  button.ariaLabel = `${label} the answers of ${annotator}`;
  return button;
}
