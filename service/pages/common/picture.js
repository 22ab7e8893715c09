// An item's image: a web address, or else one that was uploaded, which takes a token to fetch.

import { fill, h } from "./dom.js";

const SHOWN_AS_IS = /^(https?:\/\/|data:image\/(png|jpeg|gif|webp|avif|bmp)[;,])/i;
const TINY_PIXELS = 64;

/** `value` is undefined if the image's field is hidden. `fetchUploaded` resolves to a Blob. */
export function picture(value, fetchUploaded, alt) {
  const frame = h("span.picture");
  if (value === null || value === "") return fill(frame, h("span.muted", "No image"));

  async function load() {
    fill(frame).setAttribute("aria-busy", "true");
    try {
      fill(frame, await decoded(value, fetchUploaded, alt));
    } catch (error) {
      fill(frame, h("span.muted", "Image not loaded"));
      if (error.isPassing) setTimeout(() => frame.isConnected && load(), 2000);
    }
    frame.removeAttribute("aria-busy");
  }

  load();
  return frame;
}

async function decoded(value, fetchUploaded, alt) {
  const uploaded = !SHOWN_AS_IS.test(value);
  const image = h("img", { alt, src: uploaded ? URL.createObjectURL(await fetchUploaded()) : value });
  try {
    await new Promise((onload, onerror) => Object.assign(image, { onload, onerror }));
  } finally {
    if (uploaded) URL.revokeObjectURL(image.src);
  }
  image.classList.toggle("tiny", image.naturalWidth <= TINY_PIXELS);
  return image;
}
