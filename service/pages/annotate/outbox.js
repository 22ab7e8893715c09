// Answers and skips are written to the browser's storage first, and stay there until the service has them.
// Each has a key of its own, so tabs cannot overwrite each other's, and sending one twice is harmless.

import { Shelf } from "../common/storage.js";
import { painted, persistently } from "./waiting.js";

const MOST_AT_ONCE = 100;
const OUTLIVES_THE_PAGE = { keepalive: true };

export class Outbox {
  #sending = null;

  /** `onSent(refusals)` follows each delivery, with the `{id, reason}` of any answer that was not taken. */
  constructor(api, scope, onSent) {
    Object.assign(this, { api, onSent, shelf: new Shelf("localStorage", "outbox", ...scope) });
  }

  get entries() {
    return this.shelf.values().sort((a, b) => a.at - b.at || a.place - b.place);
  }

  /** Add one screen's `{id, value}`, which then stay together. A `value` of null skips the query. */
  add(answers) {
    const at = Date.now();
    answers.forEach(({ id, value }, place) => this.shelf.set(id, { id, value, at, place }));
  }

  /** Take a screen's entries back, if it is certain that none has ever left. */
  withdraw(answers) {
    if (answers.map(({ id }) => this.shelf.get(id)).some((entry) => !entry || entry.tried)) return false;
    for (const { id } of answers) this.shelf.remove(id);
    return true;
  }

  /** Resolve once nothing is left to send. */
  flush() {
    return (this.#sending ??= this.#sendAll());
  }

  /** A last try as the page goes, which it may never come back from. The entries stay, as no reply is awaited. */
  sendOff() {
    const going = this.entries.slice(0, MOST_AT_ONCE);
    const skips = going.filter((entry) => entry.value === null).map(({ id }) => this.#skip(id));
    Promise.allSettled([this.#post(going.filter((entry) => entry.value !== null)), ...skips]);
  }

  async #sendAll() {
    try {
      // The next pair comes first: sending, and the round that it starts, compete with drawing it.
      await painted();
      do await persistently(() => this.#sendSome());
      while (this.entries.length);
    } finally {
      this.#sending = null;
    }
  }

  async #sendSome() {
    if (!this.entries.length) return;
    // Offline, only a service on this machine is in reach. Finding out first leaves the entries free to withdraw.
    if (!navigator.onLine) await this.api.get("/me");
    const going = this.entries.slice(0, MOST_AT_ONCE);
    for (const entry of going) this.shelf.set(entry.id, { ...entry, tried: true });
    const refusals = await this.#post(going.filter((entry) => entry.value !== null));
    for (const skip of going.filter((entry) => entry.value === null)) await this.#skip(skip.id);
    for (const { id, at } of going) if (this.shelf.get(id)?.at === at) this.shelf.remove(id);
    this.onSent(refusals);
  }

  async #post(entries) {
    if (!entries.length) return [];
    const answers = entries.map(({ id, value }) => ({ query_id: id, value }));
    const { refused } = await this.api.post("/answers", { answers }, OUTLIVES_THE_PAGE);
    return refused.map(({ index, reason }) => ({ id: entries[index].id, reason }));
  }

  async #skip(id) {
    try {
      await this.api.post(`/leases/${id}/release`, { skip: true }, OUTLIVES_THE_PAGE);
    } catch (error) {
      if (error.status !== 404) throw error;
    }
  }
}
