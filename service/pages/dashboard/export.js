// Downloading the results. A plain link could not carry the token, so the file is fetched first.

import { h } from "../common/dom.js";
import { takenIn } from "./correcting.js";
import { announce, cancel, dialog, field, form, select } from "./forms.js";

const CONTENTS = [
  ["clusters", "Every item, with its cluster"],
  ["merged", "One merged record for each cluster"],
  ["links", "The matched rows of the files, side by side"],
  ["representatives", "One item for each cluster"],
  ["labels", "Only each item and its label"],
  ["folders", "The images, in a folder for each cluster"],
  ["answers", "The answers"],
  ["overruled", "The answers that the clusters go against"],
  ["model", "The model, for another file like this one"],
  ["backup", "A backup of the whole project"],
];
const OWN_FORMATS = { folders: "zip", model: "json", backup: "jsonl" };
const UNCLUSTERED = ["answers", "backup"];
export const FORMATS = [["csv", "CSV"], ["xlsx", "Excel"], ["jsonl", "JSON Lines"]];
const KEPT_SECONDS = 60;
const ROUND_SECONDS = 10;

export async function exportDialog(project) {
  const offers = await offersOf(project);
  const formats = select("format", FORMATS);
  const onchange = ({ target }) => (formats.disabled = formats.parentElement.hidden = target.value in OWN_FORMATS);
  const contents = CONTENTS.filter(([what]) => offers(what));
  const fields = [field("Contents", select("what", contents, "clusters", { onchange })), field("Format", formats)];
  dialog("Export", (close) => form(fields, "Download", ({ what, format }) => download(project, what, { format }).then(close), cancel(close)));
}

/** Resolve to a function that says whether the project has an export. */
export async function offersOf({ api, settings }) {
  const hasFields = settings.strategy === "bayes" && settings.fields?.length !== 0 && !settings.image_field;
  const model = hasFields && !settings.vector_fields.length && !(await api.get("/embedding")).dimensions;
  return (what) => ({ links: Boolean(settings.source_field), folders: Boolean(settings.image_field), model })[what] ?? true;
}

export async function download({ id, api }, what, query = {}) {
  const isCurrent = UNCLUSTERED.includes(what) || (await takenIn(api, ROUND_SECONDS));
  const href = URL.createObjectURL(await api.download(what === "backup" ? "/backup" : `/export/${what}`, query));
  h("a", { href, download: `${id}-${what}.${OWN_FORMATS[what] ?? query.format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 1000 * KEPT_SECONDS);
  if (!isCurrent) announce("This file lacks the latest changes, which are still being worked in. Download it again in a moment.", true);
}
