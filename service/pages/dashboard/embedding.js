// The offer to give photos or sentences vectors from a model, and the progress of that.

import { fill, h } from "../common/dom.js";
import { count, number } from "../common/format.js";
import { field, form, select } from "./forms.js";
import { panel } from "./widgets.js";

// By project. The work goes on while other views are open, and ends with the browser's tab.
const underWay = new Map();

export async function embeddingOffer(project) {
  if (underWay.has(project.id)) return underWay.get(project.id);
  const { offer } = await project.api.get("/embedding");
  if (!offer?.suggested || project.settings.strategy !== "bayes" || project.status.stop_reason === "target") return null;
  const [title, subject] = offer.columns.length
    ? ["Group by meaning", `reads ${offer.columns.map((name) => `“${name}”`).join(", ")}`]
    : ["Sort by what the photos show", "looks at the photos"];
  const gain = `With a small model that ${subject}, far fewer answers are needed.`;
  if (offer.unavailable) return h("p.muted.small", `${gain} ${offer.unavailable}`);

  const [body, outcome] = [h("div.stack"), h("p.banner", { role: "status" })];
  const element = panel(title, `${gain} It runs on the service's machine, and your answers keep counting.`, outcome, body);
  const choices = offer.models.map(({ name, repository, download_megabytes: size }) => [name, `${repository} (${size ? `downloads ${size} MB` : "already downloaded"})`]);
  const choice = form(field("Model", select("model", choices, choices[0][0])), "Use this model", async ({ model }) => {
    underWay.set(project.id, element);
    outcome.textContent = "";
    try {
      fill(element, summary(await embed(project, model, body)));
    } catch (error) {
      fill(body, choice);
      if (error.name !== "AbortError") throw error;
      outcome.textContent = "Stopped. What was computed is kept for the next time.";
    } finally {
      underWay.delete(project.id);
    }
  });
  fill(body, choice);
  return element;
}

async function embed({ api }, model, body) {
  const [stopper, bar, words] = [new AbortController(), h("progress", { "aria-label": "Embedding" }), h("span.muted.small")];
  fill(body, bar, h("div.row.spread", words, h("button", { type: "button", onclick: () => stopper.abort() }, "Stop")));
  for await (const step of steps(api, model, stopper.signal)) {
    if (step.error) throw new Error(step.error);
    if (step.stage === "done") return step;
    Object.assign(bar, { max: step.total, value: step.done });
    words.textContent = step.stage === "model" ? "Getting the model…" : `${number(step.done)} of ${number(step.total)}`;
  }
  throw new Error("The service stopped before the end. What was computed is kept for the next time.");
}

async function* steps({ base, token }, model, signal) {
  const request = { method: "POST", headers: { Authorization: `Bearer ${token}` }, body: JSON.stringify({ model }), signal };
  const reply = await fetch(`${base}/embedding`, request);
  if (!reply.ok) throw new Error((await reply.json().catch(() => ({}))).detail ?? `The service replied ${reply.status}.`);
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", read; !(read = await reader.read()).done; ) {
    const lines = (rest + read.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

function summary({ done, total, faults }) {
  return [
    h("p", { role: "status" }, `Embedded ${count(done, "item")}. The next questions use the vectors.`),
    done < total && h("p.banner", `Kept without a vector, ${count(total - done, "item")}: ${faults.join("; ")}.`),
  ];
}
