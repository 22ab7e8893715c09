// Live progress: the headline figures, the chart, and spend by oracle.

import { h } from "../common/dom.js";
import { count, money, NOTHING, number, percent } from "../common/format.js";
import { chart } from "./chart.js";
import { embeddingOffer } from "./embedding.js";
import { hasOwnOracles, oracleTable } from "./oracles.js";
import { standing } from "./standing.js";
import { empty, panel, redrawing } from "./widgets.js";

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
  const priced = hasOwnOracles(settings);
  const ways = [h("a.button", { href: project.to("review") }, "Review the doubts"), h("a.button", { href: project.to("result") }, "Finish")];
  const [summary, offer] = await Promise.all([
    standing(project, ways),
    embeddingOffer(project),
    visit.live(1.5, async () => {
      drawPlot((await api.get("/history")).points);
      if (priced) drawSpend((await api.get("/oracles")).oracles);
    }),
  ]);
  return [notes, summary, offer, overruled, figures, plot, priced && panel("Spend by oracle", null, spend)];
}

function notesOn({ state, error, preparation, round, waiting_for: awaited }) {
  const share = preparation?.share == null ? "" : `, ${percent(preparation.share)}`;
  return [
    error && [".error", error],
    state === "paused" && ["", "Paused: no questions are handed out. Those already out can still be answered."],
    state === "running" && awaited?.length > 0 && ["", `Only answers from ${awaited.join(" or ")} can help now.`],
    preparation && [".news", `Preparing: ${preparation.stage}${share}`],
    !round && !preparation && !error && [".news", "Getting ready. The very first start takes about a minute."],
  ].filter(Boolean);
}

function overruledNote(project, total) {
  return ["The clusters go against ", h("a", { href: project.to("answers") }, count(total, "answer")), "."];
}

function headlines(status, { strategy, target }) {
  const estimates = strategy === "bayes";
  const unestimated = `Not estimated by ${strategy}`;
  const aim = target ? `Target ${percent(target, 1)}` : "No target";
  const ofBudget = status.budget !== null && h("progress", { max: status.budget || 1, value: status.spent, "aria-label": "Budget used" });
  return [
    figure("Estimated accuracy", percent(status.estimated_accuracy, 1), estimates ? aim : unestimated),
    figure("Answers", number(status.answers), `${count(status.leased, "question")} out`),
    figure("Still needed", stillNeeded(status), estimates ? "Answers to the target" : unestimated),
    figure("Clusters", status.round ? number(status.clusters) : NOTHING, `Of ${count(status.items, "item")}`),
    figure("Spent", money(status.spent), ofBudget ? [`Of ${money(status.budget)}`, ofBudget] : "No budget"),
  ];
}

function stillNeeded({ forecast, answers_needed: needed, state }) {
  const rough = (amount) => number(Number(amount.toPrecision(2)));
  if (state === "done" && !forecast) return NOTHING;
  if (forecast?.high && rough(forecast.low) !== rough(forecast.high)) return `${rough(forecast.low)}–${rough(forecast.high)}`;
  return needed ? `≈ ${rough(needed)}` : number(needed);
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
    estimates && "How much of the result is probably right, as the answers came in",
    series.some(({ x }) => x > 0) ? chart(title, series, scale) : empty("No answers yet", "Answer some questions yourself, or send someone a link."),
  );
}
