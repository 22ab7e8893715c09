// What a project can be made from. Each source has `name`, `preview(options)` and `create(id, settings, options)`.

import { announce } from "./forms.js";

const IMAGE_NAME = /\.(jpe?g|png|gif|webp|bmp|avif)$/i;
const UNSHOWABLE_NAME = /\.(hei[cf]|tiff?)$/i;
const HIDDEN_PATH = /(^|\/)(\.|__MACOSX)/;
const NATURAL = new Intl.Collator("en", { numeric: true });
const PREVIEWED = 10;
const UPLOADS_AT_ONCE = 4;

/** `files` are `[path, file]` pairs. `onProgress(done, total)` follows the upload of images. `converts`: the service reads HEIC and TIFF. */
export function sourceOf(api, files, onProgress, converts) {
  const visible = files.filter(([path]) => !HIDDEN_PATH.test(path));
  const [unshowable] = visible.find(([path]) => UNSHOWABLE_NAME.test(path)) ?? [];
  if (unshowable && !converts) throw new Error(`Browsers cannot show “${unshowable}”. Convert it to JPEG or PNG, or run the service with the extra “embed”.`);
  const images = visible.filter(([path]) => IMAGE_NAME.test(path) || UNSHOWABLE_NAME.test(path));
  if (images.length) return imageSource(api, images.sort(([a], [b]) => NATURAL.compare(a, b)), onProgress);
  if (visible.length !== 1) throw new Error("Choose one table, or any number of images.");
  return tableSource(api, visible[0][1]);
}

function tableSource(api, file) {
  return {
    name: file.name.replace(/\.[^.]*$/, ""),
    preview: (options) => api.upload("POST", "/previews", file, { name: file.name, ...options }),
    create: (id, settings, options) =>
      api.project(id).upload("POST", "/file", file, { name: file.name, ...options, settings: JSON.stringify(settings) }),
  };
}

function imageSource(api, files, onProgress) {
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
    preview: async () => ({ count: items.length }),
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
