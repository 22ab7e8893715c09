// What a reviewer decides, as corrections. One decision may take several, and is undone as one.

import { count } from "../common/format.js";
import { Shelf } from "../common/storage.js";
import { takenIn } from "./correcting.js";

const UNDO_DEPTH = 100;

export function decisions({ id, api, visit, status }) {
  const shelf = new Shelf("sessionStorage", "review", id, status.created_at);
  const made = () => shelf.get("made") ?? [];
  let busy = false;

  /** A second key, pressed before the next cluster is shown, would be about this one. */
  const alone = (act) => async (...given) => {
    if (busy) return;
    busy = true;
    try {
      return await act(...given);
    } catch (error) {
      busy = false;
      throw error;
    }
  };

  async function withdraw(ids) {
    // One that was undone under Corrections is gone already.
    for (const each of ids.toReversed()) await api.delete(`/corrections/${each}`).catch((error) => error.status === 404 || Promise.reject(error));
  }

  async function decide(item, corrections, news) {
    const ids = [];
    try {
      for (const correction of corrections) ids.push((await api.post("/corrections", correction)).id);
    } catch (error) {
      await withdraw(ids);
      throw error;
    }
    shelf.set("made", [...made().slice(1 - UNDO_DEPTH), { item, ids }]);
    if (corrections[0].action !== "confirm") await takenIn(api);
    await show(visit.route.parameters.stay ? visit.route.parameters.item : "");
    return news;
  }

  async function show(item) {
    if (visit.ended) return;
    history.replaceState(null, "", visit.varied({ item }));
    await visit.refresh();
    scrollTo(0, 0);
  }

  return {
    canUndo: () => made().length > 0,
    confirm: alone((item, others) => decide(item, [{ action: "confirm", item, apart_from: others }], "Kept as it is.")),
    split: alone(([item, ...along]) => decide(item, [{ action: "take_out", item, along }], `Split off ${count(along.length + 1, "item")}.`)),
    /** With `part`, only those items of the cluster go. */
    merge: alone((subject, [item, ...along], [to, ...others]) => {
      const first = item === undefined ? { action: "merge", item: subject, to } : { action: "move", item, along, to };
      const news = item === undefined ? "Merged." : `Moved ${count(along.length + 1, "item")}.`;
      return decide(subject, [first, ...others.map((other) => ({ action: "merge", item: to, to: other }))], news);
    }),
    undo: alone(async () => {
      const { item, ids } = made().at(-1);
      await withdraw(ids);
      shelf.set("made", made().slice(0, -1));
      await takenIn(api);
      await show(item);
      return "Undone.";
    }),
  };
}
