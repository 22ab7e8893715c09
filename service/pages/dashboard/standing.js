// What has been found, and how good it probably is. The service words it, as it does for the commands.

import { h } from "../common/dom.js";
import { redrawing } from "./widgets.js";

const LOOK_SECONDS = 1.5;

export async function standing({ api, visit }, buttons) {
  const words = h("div.words");
  const draw = redrawing(words, ({ found, quality, detail, outlook }) => [
    h("h2", found),
    quality && h("p", quality, detail && ` ${detail}`),
    outlook && h("p.muted", outlook),
  ]);
  await visit.live(LOOK_SECONDS, async () => draw(await api.get("/summary")));
  return h("section.card.panel.standing", words, h("div.row.actions", buttons));
}
