// What a project can be made from. Each source has `name`, `preview(options)` and `create(id, settings, options)`.

const IMAGE_NAME = /\.(jpe?g|png|gif|webp|bmp|avif)$/i;
const PREVIEWED = 10;
const UPLOADS_AT_ONCE = 4;

/** `onProgress(done, total)` follows the upload of images. */
export function sourceOf(api, files, onProgress) {
  const images = files.filter((file) => IMAGE_NAME.test(file.name) && !file.name.startsWith("."));
  if (images.length) return imageSource(api, images, onProgress);
  if (files.length !== 1) throw new Error("Choose one table, or any number of images.");
  return tableSource(api, files[0]);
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
  const byName = new Map(files.map((file) => [file.webkitRelativePath || file.name, file]));
  const items = [...byName.keys()].map((name) => ({ id: name, image: name }));

  async function upload(project) {
    const waiting = [...byName];
    const sendRest = async () => {
      for (let next; (next = waiting.pop()); ) {
        await project.upload("PUT", "/image", next[1], { name: next[0] }).catch((error) => {
          waiting.length = 0;
          throw new Error(`${next[0]}: ${error.message.replace(/^body: /, "")}`);
        });
        onProgress(byName.size - waiting.length, byName.size);
      }
    };
    await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, sendRest));
  }

  return {
    name: "images",
    images: files.slice(0, PREVIEWED),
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
