// Downloading the results. A plain link could not carry the token, so the file is fetched first.

import { h } from "../common/dom.js";
import { cancel, dialog, field, form, select } from "./forms.js";

const CONTENTS = [
  ["clusters", "Every item, with its cluster"],
  ["representatives", "One item for each cluster"],
  ["labels", "Only each item and its label"],
  ["folders", "The images, in a folder for each cluster"],
  ["answers", "The answers"],
  ["overruled", "The answers that the clusters go against"],
  ["backup", "A backup of the whole project"],
];
const FORMATS = [["csv", "CSV"], ["xlsx", "Excel"], ["jsonl", "JSON Lines"]];
const KEPT_SECONDS = 60;

export function exportDialog({ id, api, settings }) {
  const formats = select("format", FORMATS);
  const onchange = ({ target }) => (formats.disabled = formats.parentElement.hidden = ["backup", "folders"].includes(target.value));
  const contents = CONTENTS.filter(([what]) => what !== "folders" || settings.image_field);
  const fields = [field("Contents", select("what", contents, "clusters", { onchange })), field("Format", formats)];
  dialog("Export", (close) => {
    const download = async ({ what, format }) => {
      const file = await api.download(what === "backup" ? "/backup" : `/export/${what}`, { format });
      save(file, `${id}-${what}.${format ?? (what === "folders" ? "zip" : "jsonl")}`);
      close();
    };
    return form(fields, "Download", download, cancel(close));
  });
}

function save(file, name) {
  const href = URL.createObjectURL(file);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 1000 * KEPT_SECONDS);
}
