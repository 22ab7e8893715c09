// The frame around one project's views: its name, state, main actions and tabs.

import { h } from "../common/dom.js";
import { address } from "./address.js";
import { annotatorsView } from "./annotators.js";
import { answersView } from "./answers.js";
import { clustersView } from "./clusters.js";
import { correctionsView } from "./corrections.js";
import { exportDialog } from "./export.js";
import { action } from "./forms.js";
import { galleryView } from "./gallery.js";
import { itemView } from "./item.js";
import { linksView, pageOf } from "./links.js";
import { overview } from "./overview.js";
import { ownLink } from "./own-link.js";
import { pairView } from "./pair.js";
import { resultView } from "./result.js";
import { reviewView } from "./review.js";
import { settingsView } from "./settings.js";
import { tokensView } from "./tokens.js";
import { empty, redrawing, stateChip } from "./widgets.js";

const STATUS_SECONDS = 1;
const TABS = {
  "": ["Overview", overview],
  review: ["Review", reviewView],
  result: ["Result", resultView],
  clusters: ["Clusters", clustersView],
  gallery: ["Gallery", galleryView],
  answers: ["Answers", answersView],
  corrections: ["Corrections", correctionsView],
  annotators: ["Annotators", annotatorsView],
  links: ["Links", linksView],
  tokens: ["Tokens", tokensView],
  settings: ["Settings", settingsView],
};
const UNDER_CLUSTERS = { item: itemView, pair: pairView };

/** Views get `{id, api, settings, status, onStatus, to, visit}`. */
export async function projectPage(visit) {
  const [, id, name = ""] = visit.route.parts;
  const api = visit.api.project(id);
  const listeners = [];
  const project = {
    ...{ id, api, visit, settings: await api.get("/settings") },
    to: (view, parameters) => address(["projects", id, view], parameters),
    onStatus(listener) {
      listeners.push(listener);
      listener(project.status);
    },
  };
  await visit.live(STATUS_SECONDS, async () => {
    project.status = await api.get("");
    for (const listener of listeners) listener(project.status);
  });
  const view = UNDER_CLUSTERS[name] ?? (TABS[name] ?? TABS[""])[1];
  const content = await view(project).catch((error) => h("div.card", { role: "alert" }, empty("This could not be shown", error.message)));
  return [heading(project), tabs(project, name in UNDER_CLUSTERS ? "clusters" : name), content];
}

function heading(project) {
  const [state, pausing] = [h("span"), h("span")];
  const drawState = redrawing(state, stateChip);
  const drawPausing = redrawing(pausing, (status) => status.state !== "done" && pauseButton(project, status));
  project.onStatus((status) => [drawState, drawPausing].forEach((draw) => draw({ state: status.state })));
  return h(
    "div.row.spread",
    h("div.row", h("h1", project.id), state),
    h("div.row.actions", pausing, action("Export", () => exportDialog(project)), action("Answer questions", () => joinIn(project), ".primary")),
  );
}

function pauseButton({ api, visit }, { state }) {
  const [label, path] = state === "paused" ? ["Resume", "/resume"] : ["Pause", "/pause"];
  return action(label, () => api.post(path).then(visit.refresh));
}

function tabs(project, current) {
  const links = Object.entries(TABS).map(([name, [label]]) =>
    h("a", { href: project.to(name), "aria-current": name === current && "page" }, label),
  );
  return h("nav.tabs", { "aria-label": "Project" }, links);
}

async function joinIn(project) {
  // Without an opener, the new tab gets no copy of this one's storage, and so none of the admin token.
  open(pageOf(await ownLink(project)), "_blank", "noopener");
}
