// Creating a project: drop a file, see how it is read, and name the question.

import { fill, h } from "../common/dom.js";
import { count, text } from "../common/format.js";
import { picture } from "../common/picture.js";
import { address } from "./address.js";
import { dropZone } from "./drop-zone.js";
import { field, form, input, numberOrNull } from "./forms.js";
import { questionFields, questionSettings } from "./question.js";
import { sourceOf } from "./sources.js";
import { panel } from "./widgets.js";

const PREVIEWED_COLUMNS = 30;
const READING = [
  ["id_column", "Id column", "“-” numbers the rows"],
  ["header_row", "Header row", "0 if there is none"],
  ["delimiter", "Delimiter"],
  ["encoding", "Encoding"],
  ["sheet", "Sheet"],
  ["vector_columns", "Vector columns", "Such as x*"],
];

export async function newProject({ api }) {
  const [rest, progress] = [h("div.stack"), h("progress", { hidden: true, "aria-label": "Upload" })];
  const { unavailable } = await api.get("/embedders");
  const onProgress = (value, max) => Object.assign(progress, { hidden: false, max, value });

  async function choose(chosen) {
    try {
      const files = await chosen;
      if (files.length) fill(rest, details(sourceOf(api, files, onProgress, !unavailable), progress));
    } catch (error) {
      fill(rest, fault(error));
    }
  }

  return [h("h1", "New project"), dropZone(choose), rest];
}

function details(source, progress) {
  const shown = h("div.stack", { "aria-live": "polite" });
  const controls = READING.map(([name]) => input(name, { placeholder: "automatic", onchange: () => preview() }));
  const options = () =>
    Object.fromEntries(controls.filter(({ value }) => value).map(({ name, value }) => [name, typed(name, value)]));
  const reading = h(
    "details",
    h("summary", "Read it differently"),
    h("div.columns", READING.map(([, label, hint], at) => field(label, controls[at], hint))),
  );
  const project = panel("Project", null, creation(source, options, progress));
  let latest;

  async function preview() {
    const mine = (latest = source.preview(options()));
    fill(shown, h("p.muted", "Reading…"));
    const result = await mine.catch((error) => error);
    if (mine !== latest) return;
    project.hidden = result instanceof Error;
    reading.open ||= project.hidden;
    fill(shown, project.hidden ? fault(result) : sample(result, source.images));
  }

  preview();
  return [panel("Preview", null, shown, !source.images && reading), project];
}

const typed = (name, value) => (name === "id_column" && value === "-" ? "" : value);

function sample({ count: total, items, numbered }, images) {
  const summary = h("p", h("strong", count(total, "item")), numbered && ", numbered by row");
  if (images) return [summary, h("div.gallery", images.map((file) => picture(undefined, async () => file, file.name)))];
  const columns = Object.keys(Object.assign({}, ...items)).slice(0, PREVIEWED_COLUMNS);
  const rows = items.map((item) => h("tr", columns.map((name) => h("td", { dir: "auto" }, text(item[name]).slice(0, 200)))));
  const grid = h("table", h("thead", h("tr", columns.map((name) => h("th", name)))), h("tbody", rows));
  return [summary, h("div.sheet", { tabindex: 0, role: "group", "aria-label": "The first items", "aria-live": "off" }, grid)];
}

function creation(source, options, progress) {
  const suggested = source.name.normalize("NFKD").replace(/\p{M}/gu, "").match(/[A-Za-z0-9]+/g)?.join("-").slice(0, 64);
  const id = input("project", { value: suggested, required: true, pattern: "[A-Za-z0-9][A-Za-z0-9_.\\-]{0,63}" });
  const content = [
    h(
      "div.columns",
      field("Name", id, "Letters, digits, “_”, “.” and “-”"),
      field("Budget", input("budget", { type: "number", min: 0, step: "any", placeholder: "none" }), "An answer costs 1"),
    ),
    questionFields({}, { ofTable: !source.images }),
    progress,
  ];
  return form(content, "Create project", async (values) => {
    await source.create(values.project, { ...questionSettings(values), budget: numberOrNull(values.budget) }, options());
    location.hash = address(["projects", values.project]);
  });
}

/** The readers name the command line's flags, which are fields here. */
function fault({ message }) {
  const words = READING.reduce(
    (sentence, [name, label]) => sentence.replaceAll(`--${name.replace("_", "-")}`, `“${label}”`),
    message.replace("pass --id-column ''", "type “-” there"),
  );
  return h("p.banner.error", { role: "alert" }, words);
}
