// Choosing files: by dropping them or a folder, or through the browser's dialogs.

import { h } from "../common/dom.js";

const FIRST_INVITATION = "Drop one or more files here, or choose them";

/** `choose(files)` gets a promise of `[path, file]` pairs. Paths within one folder leave out its name.
 * Returns the `elements`, and `invite(words)`, which changes what the zone asks for. */
export function dropZone(choose) {
  const picker = (attributes) => h("input.unseen", { type: "file", ...attributes, onchange: ({ target }) => choose(picked(target)) });
  const hover = (on) => () => zone.classList.toggle("over", on);
  const invitation = h("strong", FIRST_INVITATION);
  const zone = h(
    "label.drop",
    { ondragover: hover(true), ondragleave: hover(false), ondrop: (drop) => choose(dropped(drop.dataTransfer)) },
    picker({ multiple: true }),
    invitation,
    h("span.muted.small", "CSV, Excel, JSON, JSON Lines, Parquet or text with one item a row. Or images, or a folder of them."),
  );
  zone.addEventListener("drop", hover(false));
  // A browser's dialog offers either files or a folder.
  const folder = h("label.folder.small", picker({ webkitdirectory: true }), "Choose a folder of images");
  const invite = (words) => {
    invitation.textContent = words ?? FIRST_INVITATION;
    folder.hidden = zone.classList.toggle("small", Boolean(words));
  };
  return { elements: [zone, folder], invite };
}

async function picked(input) {
  const files = [...input.files].map((file) => [file.webkitRelativePath.replace(/^[^/]*\//, "") || file.name, file]);
  // Choosing the same file again, once it is mended, must count as a change.
  input.value = "";
  return files;
}

async function dropped({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return [...files].map((file) => [file.name, file]);
  const root = entries.length === 1 ? `${entries[0].fullPath}/` : "/";
  return (await filesUnder(entries)).map(([path, file]) => [path.slice(root.length), file]);
}

async function filesUnder(entries) {
  const found = entries.map(async (entry) =>
    entry.isFile ? [[entry.fullPath, await new Promise((...ends) => entry.file(...ends))]] : filesUnder(await childrenOf(entry)),
  );
  return (await Promise.all(found)).flat();
}

async function childrenOf(folder) {
  const [reader, children] = [folder.createReader(), []];
  // Each read gives only the next hundred or so.
  for (let some; (some = await new Promise((...ends) => reader.readEntries(...ends))).length; ) children.push(...some);
  return children;
}
