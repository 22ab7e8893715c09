// One showing of a view. What it keeps up to date stops when the address changes.

import { address } from "./address.js";

export class Visit {
  ended = false;

  /** `refresh()` draws the same address anew. */
  constructor(api, route, refresh) {
    Object.assign(this, { api, route, refresh });
  }

  /** Run `update` now, and then every so often while the tab is in view. Only the first run can throw. */
  async live(seconds, update) {
    const again = async () => {
      if (this.ended) return;
      // The banner tells of an outage, and the next run makes up for this one.
      if (!document.hidden) await update().catch((error) => error.status === 404 && !this.ended && this.refresh());
      setTimeout(again, 1000 * seconds);
    };
    await update();
    setTimeout(again, 1000 * seconds);
  }

  /** This address with some parameters changed. */
  varied(parameters) {
    return address(this.route.parts, { ...this.route.parameters, ...parameters });
  }

  end() {
    this.ended = true;
  }
}
