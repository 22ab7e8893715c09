// Creating a project: drop files, see how they are read, and name the question.

import { byId, fill, h } from "../common/dom.js";
import { count } from "../common/format.js";
import { picture } from "../common/picture.js";
import { address } from "./address.js";
import { columnPairing } from "./column-pairing.js";
import { dropZone } from "./drop-zone.js";
import { checkbox, field, form, input, numberOrNull } from "./forms.js";
import { fault, readingControls, sample } from "./previews.js";
import { questionFields, questionSettings } from "./question.js";
import { imagesAmong, imageSource, tableSource, visible } from "./sources.js";
import { panel } from "./widgets.js";

const ROWS_OF_EACH = 3;

export async function newProject({ api }) {
  const [rest, progress] = [h("div.stack"), h("progress", { hidden: true, "aria-label": "Upload" })];
  const { unavailable } = await api.get("/embedders");
  const onProgress = (value, max) => Object.assign(progress, { hidden: false, max, value });
  const zone = dropZone(choose);
  let tables = [];

  function show(chosen) {
    tables = chosen;
    zone.invite(tables.length ? "Drop another file to match with, or choose one" : null);
    fill(rest, tables.length > 0 && tableDetails(api, tables, (file) => show(tables.filter((each) => each !== file))));
  }

  async function choose(chosen) {
    try {
      const files = visible(await chosen);
      const images = imagesAmong(files, !unavailable);
      if (images.length) {
        show([]);
        fill(rest, imageDetails(imageSource(api, images, onProgress), progress));
      } else if (files.length) {
        // A file under a name that is there already is a mended copy.
        const added = files.map(([, file]) => file);
        show([...tables.filter(({ name }) => !added.some((file) => file.name === name)), ...added]);
      }
    } catch (error) {
      show([]);
      fill(rest, fault(error));
    }
  }

  return [h("h1", "New project"), zone.elements, rest];
}

function imageDetails(source, progress) {
  const gallery = h("div.gallery", source.images.map((file) => picture(undefined, async () => file, file.name)));
  return [panel("Preview", null, h("p", h("strong", count(source.count, "item"))), gallery), creation(source, () => ({}), progress)];
}

function tableDetails(api, files, remove) {
  const several = files.length > 1;
  const readings = files.map(() => readingControls(() => preview()));
  const source = tableSource(api, files, () => readings.map(({ options }) => options()));
  const [trouble, pairing, suggestion] = [h("div", { "aria-live": "polite" }), h("div.stack"), h("div")];
  const samples = files.map(() => h("div.stack"));
  const clean = files.map(() => several && checkbox("It has no duplicates of its own"));
  const columns = panel("Columns that hold the same thing", "This is a guess from their names and values. Change whatever is wrong.", pairing);
  const project = creation(source, settings);
  let latest, read;

  async function preview(sameColumns) {
    const focused = document.activeElement.id;
    const mine = (latest = source.preview(sameColumns));
    fill(trouble, !sameColumns && h("p.muted", "Reading…"));
    project.inert = pairing.inert = true;
    const result = await mine.catch((error) => error);
    if (mine !== latest) return;
    project.inert = pairing.inert = false;
    const failed = result instanceof Error;
    fill(trouble, failed && fault(result));
    // A change of columns that is refused leaves the last one standing.
    read = failed ? (sameColumns ? read : null) : result;
    project.hidden = !read;
    columns.hidden = !read || !several;
    files.forEach((_, at) => {
      readings[at].element.open ||= !read;
      fill(samples[at], read && sample(read.files[at], several ? ROWS_OF_EACH : undefined));
    });
    fill(pairing, read && several && columnPairing(read, preview));
    const suggested = !several && read?.files[0].source_field;
    fill(suggestion, suggested && checkbox(["The column “", h("bdi", suggested), "” says which table each row came from, so do not compare it"]));
    if (sameColumns) byId(focused)?.focus();
  }

  function settings() {
    if (!several) return suggestion.querySelector(":checked") ? { source_field: read.files[0].source_field } : {};
    const free = read.files.filter((_, at) => clean[at].control.checked).map((file) => file.source);
    return { same_columns: read.same_columns, duplicate_free: free.length > 0 && free };
  }

  const cards = files.map((file, at) => {
    const removal = h("button.quiet", { onclick: () => remove(file), "aria-label": `Remove ${file.name}` }, "Remove");
    return h("section.card.panel.stack", h("header.row.spread", h("h2", h("bdi", file.name)), removal), samples[at], several ? clean[at] : suggestion, readings[at].element);
  });
  project.hidden = columns.hidden = true;
  preview();
  return [trouble, h("div.files", cards), columns, project];
}

/** `moreSettings()` gives those that were chosen outside this form. */
function creation(source, moreSettings, progress) {
  const suggested = source.name.normalize("NFKD").replace(/\p{M}/gu, "").match(/[A-Za-z0-9]+/g)?.join("-").slice(0, 64);
  const id = input("project", { value: suggested, required: true, pattern: "[A-Za-z0-9][A-Za-z0-9_.\\-]{0,63}" });
  const options = h(
    "div.stack",
    h(
      "div.columns",
      field("Budget", input("budget", { type: "number", min: 0, step: "any", placeholder: "none" }), "The most answers to ask for"),
      !source.images && field("Saved model", input("model", { type: "file", accept: ".json" }), "From the result of an earlier project"),
    ),
    questionFields({}, { ofTable: !source.images }),
  );
  const content = [field("Name", id, "Letters, digits, “_”, “.” and “-”"), h("details", h("summary", "The question, a budget and more"), options), progress];
  const create = async (values) => {
    const model = values.model?.name && { model: await modelIn(values.model) };
    await source.create(values.project, { ...questionSettings(values), budget: numberOrNull(values.budget), ...model, ...moreSettings() });
    location.hash = address(["projects", values.project]);
  };
  return panel("Project", null, form(content, "Create project", create));
}

async function modelIn(file) {
  try {
    return JSON.parse(await file.text());
  } catch {
    throw new Error(`${file.name} is not a saved model: it is not JSON.`);
  }
}
