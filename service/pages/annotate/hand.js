// The queries that this page holds: the card on show, and the next, already drawn.
// A card is one pair, or a grid of pairs that share their left item.

import { gridsOf } from "./grid.js";
import { pause, persistently } from "./waiting.js";

const HELD = 2;
const POLL_SECONDS = 5;
const RENEWALS_A_LEASE = 3;
const LEAST_ABSENCE_SECONDS = 120;

export class Hand extends EventTarget {
  /** Each is `{queries, query, element, renewedAt, lapsed}`, where `query` is the first of `queries`. */
  cards = [];
  /** The most queries on a card. */
  group = 1;
  /** The project's state at the last look. */
  state = "running";
  #closed = false;
  #attendedAt = Date.now();

  /**
   * `draw(queries, group)` gives a card's element. `settle()` goes before each lease, so that an answered pair does
   * not come back. Fires "change", and "state" when that is new.
   */
  constructor(api, draw, settle) {
    super();
    Object.assign(this, { api, draw, settle });
  }

  async keepFull() {
    for (let wait = 0; !this.#closed; ) {
      if (this.cards.length >= HELD || this.cards[0]?.lapsed) {
        await pause(POLL_SECONDS, this, "change");
        continue;
      }
      await this.settle();
      const began = performance.now();
      const got = await this.#lease(wait);
      // The service does not hold a poll when it has nothing more for this annotator.
      if (!got && wait && performance.now() - began < 500 * wait) await pause(POLL_SECONDS / 2, this, "change");
      wait = got ? 0 : POLL_SECONDS;
    }
  }

  async keepLeases() {
    while (!this.#closed) {
      await pause(Math.min(1, ...this.cards.map(renewalSeconds).map((seconds) => seconds / 4)));
      this.#giveUpIfAbandoned();
      const due = this.cards.filter((card) => !card.lapsed && Date.now() - card.renewedAt > 1000 * renewalSeconds(card));
      await Promise.all(due.map((card) => this.#renew(card)));
    }
  }

  /** Someone is at the page. */
  attend() {
    this.#attendedAt = Date.now();
  }

  cardOf(queries, renewedAt = Date.now()) {
    return { queries, query: queries[0], element: this.draw(queries, this.group), renewedAt, lapsed: false };
  }

  play() {
    this.cards.shift();
    this.#changed();
  }

  putBack(card) {
    this.cards = [card, ...this.cards.filter(({ query }) => query.id !== card.query.id)];
    this.state = "running";
    this.#changed();
  }

  /** An undo ends the lease of a pair that is being asked again, since its reason may be gone. */
  dropAskedAgain() {
    this.cards = this.cards.filter(({ query }) => !query.again);
    this.#changed();
  }

  /** Hand everything back, so that nobody waits for these leases to run out. */
  close() {
    this.#closed = true;
    for (const card of this.cards.splice(0)) this.#release(card);
  }

  #release({ queries }) {
    for (const { id } of queries) this.api.post(`/leases/${id}/release`, { skip: false }, { keepalive: true }).catch(() => {});
  }

  /** A page that nobody touches holds its pairs for one lease, as a page that crashed would. */
  #giveUpIfAbandoned() {
    const away = (Date.now() - this.#attendedAt) / 1000;
    const held = this.cards.filter((card) => !card.lapsed);
    if (!held.some(({ query }) => away > Math.max(query.lease_seconds, LEAST_ABSENCE_SECONDS))) return;
    for (const card of held) {
      this.#release(card);
      this.#lapse(card);
    }
  }

  /** The pair on show stays, as a key may be on its way to it, and a late answer still counts. */
  #lapse(card) {
    card.lapsed = true;
    this.cards = this.cards.filter((each, at) => at === 0 || each !== card);
    this.#changed();
  }

  async #lease(wait) {
    const { state, queries } = await persistently(() => {
      const { group } = this;
      const request = { count: group > 1 ? group : Math.max(HELD - this.cards.length, 1), group, wait };
      // After an outage, the first reply should say at once that the service is back.
      wait = 0;
      return this.api.post("/leases", request);
    });
    // A lease whose reply was lost, or whose tab died, would hold up a capped link and the project's end.
    const stranded = state === "running" && !queries.length && !this.cards.length;
    const cards = stranded ? await this.#strays() : gridsOf(queries, this.group).map((grid) => this.cardOf(grid));
    const before = this.state;
    // Whoever waited for a pair had no reason to touch the page.
    if (!this.cards.length) this.attend();
    this.cards.push(...cards);
    this.state = state;
    if (state !== before) this.dispatchEvent(new Event("state"));
    if (state !== before || cards.length) this.#changed();
    return cards.length;
  }

  async #strays() {
    await this.settle();
    const { queries } = await persistently(() => this.api.get("/me/leases"));
    return this.cards.length ? [] : gridsOf(queries, this.group).slice(0, HELD).map((grid) => this.cardOf(grid, 0));
  }

  async #renew(card) {
    try {
      await Promise.all(card.queries.map(({ id }) => this.api.post(`/leases/${id}/renew`)));
      card.renewedAt = Date.now();
    } catch (error) {
      if (error.isPassing) return;
      if (error.status === 401) throw error;
      this.#lapse(card);
    }
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}

const renewalSeconds = (card) => card.query.lease_seconds / RENEWALS_A_LEASE;
