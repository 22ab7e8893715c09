// JSON values in the browser's storage. Where that is blocked or full, they last as long as the page.

export class Shelf {
  #unsaved = new Map();

  /** `area` is "localStorage" or "sessionStorage". */
  constructor(area, ...scope) {
    this.area = area;
    this.prefix = `samewise:${JSON.stringify(scope)}:`;
  }

  get(name) {
    return this.#unsaved.get(name) ?? this.#stored((area) => JSON.parse(area.getItem(this.prefix + name)));
  }

  set(name, value) {
    this.#unsaved.set(name, value);
    this.#stored((area) => {
      area.setItem(this.prefix + name, JSON.stringify(value));
      this.#unsaved.delete(name);
    });
  }

  remove(name) {
    this.#unsaved.delete(name);
    this.#stored((area) => area.removeItem(this.prefix + name));
  }

  values() {
    const keys = (this.#stored(Object.keys) ?? []).filter((key) => key.startsWith(this.prefix));
    const names = new Set([...keys.map((key) => key.slice(this.prefix.length)), ...this.#unsaved.keys()]);
    return [...names].map((name) => this.get(name)).filter(Boolean);
  }

  #stored(use) {
    try {
      return use(window[this.area]);
    } catch {
      return null;
    }
  }
}
