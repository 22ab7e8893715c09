// What a project can be made from. Each source has `name` and `create(id, settings)`.

import { announce } from "./forms.js";

const IMAGE_NAME = /\.(jpe?g|png|gif|webp|bmp|avif)$/i;
const UNSHOWABLE_NAME = /\.(hei[cf]|tiff?)$/i;
const HIDDEN_PATH = /(^|\/)(\.|__MACOSX)/;
const NATURAL = new Intl.Collator("en", { numeric: true });
const PREVIEWED = 10;
const UPLOADS_AT_ONCE = 4;

/** `files` are `[path, file]` pairs. */
export const visible = (files) => files.filter(([path]) => !HIDDEN_PATH.test(path));

/** `converts`: the service reads HEIC and TIFF. */
export function imagesAmong(files, converts) {
  const [unshowable] = files.find(([path]) => UNSHOWABLE_NAME.test(path)) ?? [];
  if (unshowable && !converts) throw new Error(`Browsers cannot show “${unshowable}”. Convert it to JPEG or PNG, or run the service with the extra “embed”.`);
  return files.filter(([path]) => IMAGE_NAME.test(path) || UNSHOWABLE_NAME.test(path)).sort(([a], [b]) => NATURAL.compare(a, b));
}

/** `readings()` gives each file's options. `preview(sameColumns)` resolves to that of several files, also for one. */
export function tableSource(api, files, readings) {
  const name = files.map((file) => file.name.replace(/\.[^.]*$/, "")).join("-");
  if (files.length === 1) {
    const send = (to, path, more) => to.upload("POST", path, files[0], { name: files[0].name, ...readings()[0], ...more });
    return {
      name,
      preview: async () => ({ files: [await send(api, "/previews")] }),
      create: (id, settings) => send(api.project(id), "/file", { settings: JSON.stringify(settings) }),
    };
  }
  const send = (to, path, settings) => {
    const body = new FormData();
    body.append("options", JSON.stringify({ settings, files: readings() }));
    for (const file of files) body.append("file", file);
    return to.upload("POST", path, body);
  };
  return {
    name,
    preview: (sameColumns) => send(api, "/previews/files", { same_columns: sameColumns }),
    create: (id, settings) => send(api.project(id), "/files", settings),
  };
}

/** `onProgress(done, total)` follows the upload. */
export function imageSource(api, files, onProgress) {
  const byName = new Map(files);
  const items = [...byName.keys()].map((name) => ({ id: name, image: name }));

  async function upload(project) {
    const [waiting, refused] = [[...byName], []];
    const sendRest = async () => {
      for (let next; (next = waiting.pop()); ) {
        await project.upload("PUT", "/image", next[1], { name: next[0] }).catch((error) => {
          const fault = `${next[0]}: ${error.message.replace(/^body: /, "")}`;
          if ([413, 422].includes(error.status) && refused.push(fault) < byName.size) return;
          waiting.length = 0;
          throw new Error(fault);
        });
        onProgress(byName.size - waiting.length, byName.size);
      }
    };
    await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, sendRest));
    if (refused.length) announce(`Kept without an image (${refused.length}): ${refused.slice(0, PREVIEWED).join(" ")}`, true);
  }

  return {
    name: "images",
    images: files.filter(([path]) => IMAGE_NAME.test(path)).slice(0, PREVIEWED).map(([, file]) => file),
    count: items.length,
    async create(id, settings) {
      await api.post("/projects", { id, items, settings: { ...settings, image_field: "image" } }, { seconds: null });
      await upload(api.project(id)).catch(async (error) => {
        // Nobody has answered yet, and a project that lacks images is of no use.
        await api.project(id).delete("");
        throw error;
      });
    },
  };
}
