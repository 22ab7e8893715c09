// One annotator at work: answering, skipping and undoing. It never waits for the network to move on.

import { Shelf } from "../common/storage.js";
import { isGrid, valuesOn } from "./grid.js";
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

  /** `draw(queries, group)` gives a card's element, and `onChange()` follows every change. */
  constructor({ project, api, me }, draw, onChange) {
    Object.assign(this, { api, me, onChange });
    this.hand = new Hand(api, draw, () => this.outbox.flush());
    this.hand.group = me.grid;
    this.outbox = new Outbox(api, [project, me.annotator], (refusals) => this.#sent(refusals));
    this.shelf = new Shelf("sessionStorage", "history", api.token);
    /** Each is `{answers, value, again, card}`, the latest last. Those from before a reload have no card. */
    this.history = this.shelf.get("screens") ?? [];
    this.hand.addEventListener("change", onChange);
  }

  /** Rejects when the link no longer serves. */
  run() {
    return Promise.all([this.hand.keepFull(), this.hand.keepLeases(), this.#keepProgress()]);
  }

  get card() {
    return this.undoing ? undefined : this.hand.cards[0];
  }

  /** Answer the pair on show. A `value` of null skips it, or a whole grid. */
  answer(value) {
    const card = this.card;
    if (card && (value === null || !isGrid(card))) this.#give(card, card.queries.map(() => value), value);
  }

  /** Answer the grid on show, as it is marked. */
  answerGrid() {
    if (!isGrid(this.card)) return;
    const values = valuesOn(this.card.element);
    this.#give(this.card, values, values);
  }

  #give(card, values, value) {
    const answers = card.queries.map(({ id }, at) => ({ id, value: values[at] }));
    this.outbox.add(answers);
    const given = { answers, value, again: Boolean(card.query.again), card };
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

  async #takeBack(given) {
    const { card } = given;
    if (card && this.outbox.withdraw(given.answers)) return card;
    this.onChange();
    // This fails at once if the service is away, where a flush would wait for it.
    await this.api.get("/me");
    await this.outbox.flush();
    // The flush may have brought refusals.
    const { answers } = given;
    if (!answers.some(isAnswer)) return card;
    const undone = ({ id }) => persistently(() => this.api.post("/undo", { query_id: id })).then(({ query }) => query);
    // A skipped query can still be answered, as a late one can.
    const skipped = ({ id }) => card?.queries.find((query) => query.id === id);
    const back = await Promise.all(answers.map((each) => (isAnswer(each) ? undone(each) : skipped(each))));
    this.hand.dropAskedAgain();
    const queries = back.filter(Boolean);
    if (!queries.length) return null;
    // The grid comes back as it was marked, so that one slip is quickly mended.
    if (isGrid(card) && queries.length === card.queries.length) {
      return { ...card, queries, query: queries[0], renewedAt: Date.now(), lapsed: false };
    }
    return this.hand.cardOf(queries);
  }

  #count({ answers, again }, step) {
    this.#actions++;
    this.trouble = "";
    // A second answer takes the place of the first.
    if (!again) this.me.answers += step * answers.filter(isAnswer).length;
    const screens = this.history.filter((each) => each.answers.some(isAnswer));
    this.shelf.set("screens", screens.map(({ card, ...kept }) => kept));
  }

  #sent(refusals) {
    for (const { id, reason } of refusals) {
      for (const given of this.history) given.answers = given.answers.filter((each) => each.id !== id);
      this.history = this.history.filter((each) => each.answers.length);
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
      this.hand.group = me.grid;
      this.onChange();
      // The completion code should follow the last answer at once.
      const awaitsCode = this.hand.state === "done" && me.state !== "done";
      await pause(awaitsCode ? 0.25 : PROGRESS_SECONDS, this.hand, "state");
    }
  }
}

const isAnswer = ({ value }) => value !== null;
