// Live progress: the headline figures, the chart, and spend by oracle.

import { h } from "../common/dom.js";
import { count, money, NOTHING, number, percent } from "../common/format.js";
import { errorCells, ERROR_HEADINGS } from "./annotators.js";
import { chart } from "./chart.js";
import { embeddingOffer } from "./embedding.js";
import { empty, panel, redrawing, table } from "./widgets.js";

const STOP_REASONS = {
  target: "The estimated accuracy has reached the target.",
  budget: "The budget is spent. Raise it under Settings to go on.",
  patience: "The last answers have left the clusters unchanged.",
  exhausted: "Every pair that is worth asking has been asked as often as allowed.",
  skipped: "Only skipped pairs are left. Another annotator can take them.",
  too_few_items: "There are too few items to compare.",
  too_noisy: "The answers are too unreliable to reach the target.",
  nothing_helps: "No further answer is expected to improve the clusters.",
};

export async function overview(project) {
  const { api, settings, visit } = project;
  const [notes, figures, plot, spend] = [h("div.notes", { role: "status" }), h("dl.figures"), h("div.stack"), h("div")];
  const drawNotes = redrawing(notes, (found) => found.map(([look, words]) => h(`p.banner${look}`, words)));
  const drawFigures = redrawing(figures, (status) => headlines(status, settings));
  const overruled = h("p.banner");
  const drawOverruled = redrawing(overruled, (total) => total > 0 && overruledNote(project, total));
  project.onStatus((status) => {
    drawOverruled(status.overruled);
    drawNotes(notesOn(status));
    drawFigures(status);
  });
  const drawPlot = redrawing(plot, (points) => progress(points, settings));
  const drawSpend = redrawing(spend, oracleTable);
  await visit.live(1.5, async () => {
    const [{ points }, { oracles }] = await Promise.all([api.get("/history"), api.get("/oracles")]);
    drawPlot(points);
    drawSpend(oracles);
  });
  return [notes, await embeddingOffer(project), overruled, figures, plot, panel("Spend by oracle", null, spend)];
}

function notesOn({ state, stop_reason: reason, error, preparation, round, waiting_for: awaited }) {
  const share = preparation?.share == null ? "" : `, ${percent(preparation.share)}`;
  return [
    error && [".error", error],
    state === "done" && [".news", `Done. ${STOP_REASONS[reason] ?? reason}`],
    state === "paused" && ["", "Paused: no questions are handed out. Those already out can still be answered."],
    state === "running" && awaited?.length > 0 && ["", `Only answers from ${awaited.join(" or ")} can help now.`],
    preparation && [".news", `Preparing: ${preparation.stage}${share}`],
    !round && !preparation && !error && [".news", "Waiting for a worker. On its first start it compiles the engine, which takes about a minute."],
  ].filter(Boolean);
}

function overruledNote(project, total) {
  return ["The clusters go against ", h("a", { href: project.to("answers") }, count(total, "answer")), "."];
}

function headlines(status, { strategy, target }) {
  const estimates = strategy === "bayes";
  const unestimated = `Not estimated by ${strategy}`;
  const ofBudget = status.budget !== null && h("progress", { max: status.budget || 1, value: status.spent, "aria-label": "Budget used" });
  return [
    figure("Estimated accuracy", percent(status.estimated_accuracy, 1), estimates ? (target ? `Target ${percent(target, 1)}` : "No target") : unestimated),
    figure("Answers", number(status.answers), `${count(status.leased, "question")} out`),
    figure("Still needed", status.answers_needed ? `≈ ${number(status.answers_needed)}` : number(status.answers_needed), estimates ? "Answers to the target" : unestimated),
    figure("Clusters", status.round ? number(status.clusters) : NOTHING, `Of ${count(status.items, "item")}`),
    figure("Spent", money(status.spent), ofBudget ? [`Of ${money(status.budget)}`, ofBudget] : "No budget"),
  ];
}

const figure = (name, value, note) => h("div.card", h("dt", name), h("dd.amount", value), h("dd.muted.small", note));

function progress(points, { strategy, target }) {
  const estimates = strategy === "bayes";
  const series = points
    .map((point) => ({ x: point.answers, y: estimates ? point.estimated_accuracy : point.clusters }))
    .filter(({ y }) => y !== null);
  const title = estimates ? "Estimated accuracy" : "Clusters";
  const scale = estimates ? { top: 1, goal: target, format: (y) => percent(y, 1) } : { format: (y) => number(y) };
  return panel(
    title,
    estimates && "How well the clusters are expected to agree with the truth (adjusted Rand index)",
    series.some(({ x }) => x > 0) ? chart(title, series, scale) : empty("No answers yet", "Answer some questions yourself, or send someone a link."),
  );
}

function oracleTable(oracles) {
  return table(
    ["Oracle", "#Price", "#Spent", "#Cap", ...ERROR_HEADINGS],
    oracles.map(({ name, cost, spent, cap, errors }) => [h("span.name", name), money(cost), money(spent), money(cap), ...errorCells(errors)]),
  );
}
