// Calls to the service. Addresses are relative, so the pages also work under a proxy's path prefix.

const REPLY_SECONDS = 20;

export class ApiError extends Error {
  /** `status` is 0 if no reply came. */
  constructor(status, message) {
    super(message);
    this.status = status;
  }

  get isPassing() {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

export class Api {
  /** `observe` is told of every call's outcome: its `ApiError`, or null. */
  constructor(token, observe = () => {}, base = "v1") {
    Object.assign(this, { token, observe, base });
  }

  project(id) {
    return new Api(this.token, this.observe, `${this.base}/projects/${encodeURIComponent(id)}`);
  }

  get = (path, query) => this.call("GET", path, { query });
  post = (path, json = {}, options = {}) => this.call("POST", path, { json, ...options });
  patch = (path, json) => this.call("PATCH", path, { json });
  delete = (path) => this.call("DELETE", path);
  download = (path, query) => this.call("GET", path, { query, asBlob: true, seconds: null });
  upload = (method, path, file, query) => this.call(method, path, { file, query, seconds: null });

  async call(method, path, options = {}) {
    try {
      const result = await this.#exchange(method, path, options);
      this.observe(null);
      return result;
    } catch (cause) {
      const error = cause instanceof ApiError ? cause : new ApiError(0, "The service cannot be reached.");
      this.observe(error);
      throw error;
    }
  }

  async #exchange(method, path, { query = {}, json, file, asBlob, keepalive, seconds = REPLY_SECONDS }) {
    // A header cannot carry other characters, and `fetch` would fail as if the network had.
    if (!/^[ -~]+$/.test(this.token)) throw new ApiError(401, "The token is wrong.");
    const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null));
    const reply = await fetch(`${this.base}${path}${search.toString() && "?"}${search}`, {
      method,
      headers: { Authorization: `Bearer ${this.token}`, ...(json && { "Content-Type": "application/json" }) },
      body: json ? JSON.stringify(json) : file,
      keepalive,
      signal: seconds && AbortSignal.timeout(1000 * seconds),
    });
    if (!reply.ok) {
      const problem = await reply.json().catch(() => ({}));
      throw new ApiError(reply.status, problem.detail ?? `The service replied ${reply.status}.`);
    }
    if (asBlob) return reply.blob();
    return reply.status === 204 ? null : reply.json();
  }
}
