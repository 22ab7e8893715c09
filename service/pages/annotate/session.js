// One annotator at work: answering, skipping and undoing. It never waits for the network to move on.

import { Shelf } from "../common/storage.js";
import { Hand } from "./hand.js";
import { Outbox } from "./outbox.js";
import { pause, persistently } from "./waiting.js";

const UNDO_DEPTH = 50;
const PROGRESS_SECONDS = 5;

export class Session {
  /** What went wrong with the last action, if anything. */
  trouble = "";
  undoing = false;
  #actions = 0;

  /** `draw(query)` gives a pair's element, and `onChange()` follows every change. */
  constructor({ project, api, me }, draw, onChange) {
    Object.assign(this, { api, me, onChange });
    this.hand = new Hand(api, draw, () => this.outbox.flush());
    this.outbox = new Outbox(api, [project, me.annotator], (refusals) => this.#sent(refusals));
    this.shelf = new Shelf("sessionStorage", "history", api.token);
    /** Each is `{id, value, again, card}`, the latest last. Those from before a reload have no card. */
    this.history = this.shelf.get("answers") ?? [];
    this.hand.addEventListener("change", onChange);
  }

  /** Rejects when the link no longer serves. */
  run() {
    return Promise.all([this.hand.keepFull(), this.hand.keepLeases(), this.#keepProgress()]);
  }

  get card() {
    return this.undoing ? undefined : this.hand.cards[0];
  }

  /** A `value` of null skips. */
  answer(value) {
    const card = this.card;
    if (!card) return;
    this.outbox.add(card.query.id, value);
    const given = { id: card.query.id, value, again: Boolean(card.query.again), card };
    this.history = [...this.history.slice(1 - UNDO_DEPTH), given];
    this.#count(given, 1);
    this.hand.play();
    // Whatever ends a flush for good also ends `run`, which reports it.
    this.outbox.flush().catch(() => {});
  }

  async undo() {
    const last = this.history.at(-1);
    if (!last || this.undoing) return;
    this.undoing = true;
    try {
      const card = await this.#takeBack(last);
      this.history = this.history.filter((each) => each !== last);
      this.#count(last, -1);
      if (card) this.hand.putBack(card);
      else this.trouble = "The answer is undone, but its pair has gone to someone else.";
    } catch (error) {
      this.trouble = `Nothing was undone. ${error.message}`;
    }
    this.undoing = false;
    this.onChange();
  }

  async #takeBack({ id, value, card }) {
    if (card && this.outbox.withdraw(id)) return card;
    this.onChange();
    // This fails at once if the service is away, where a flush would wait for it.
    await this.api.get("/me");
    await this.outbox.flush();
    // A skipped query can still be answered, as a late one can.
    if (value === null) return card;
    const { query } = await persistently(() => this.api.post("/undo", { query_id: id }));
    this.hand.dropAskedAgain();
    return query && this.hand.cardOf(query);
  }

  #count({ value, again }, step) {
    this.#actions++;
    this.trouble = "";
    // A second answer takes the place of the first.
    if (value !== null && !again) this.me.answers += step;
    const answers = this.history.filter((each) => each.value !== null);
    this.shelf.set("answers", answers.map((each) => ({ id: each.id, value: each.value, again: each.again })));
  }

  #sent(refusals) {
    for (const { id, reason } of refusals) {
      this.history = this.history.filter((each) => each.id !== id);
      this.trouble = `An answer was not accepted: ${reason}.`;
    }
    this.onChange();
  }

  async #keepProgress() {
    for (;;) {
      await this.outbox.flush();
      const actions = this.#actions;
      const me = await persistently(() => this.api.get("/me"));
      // A count that crossed with an answer is already stale.
      this.me = actions === this.#actions ? me : { ...me, answers: this.me.answers };
      this.onChange();
      // The completion code should follow the last answer at once.
      const awaitsCode = this.hand.state === "done" && me.state !== "done";
      await pause(awaitsCode ? 0.25 : PROGRESS_SECONDS, this.hand, "state");
    }
  }
}
