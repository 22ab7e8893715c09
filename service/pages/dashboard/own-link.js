// The link under which the owner answers. It opens the whole project, so signing out ends it.

import { isOwnLink } from "../common/account.js";
import { Api } from "../common/api.js";
import { Shelf } from "../common/storage.js";

const ANNOTATOR = "owner";
const made = new Shelf("sessionStorage", "made links");

/** Resolve to its token. A tab makes it once. */
export async function ownLink({ id: project, api }) {
  if (isOwnLink(api.token)) return api.token;
  const kept = made.get(project);
  const me = kept && (await new Api(kept.token).project(project).get("/me").catch(() => null));
  if (me?.owner) return kept.token;
  const { id, token } = await api.post("/links", { annotator: ANNOTATOR, owner: true });
  made.set(project, { project, id, token });
  return token;
}

export function revokeOwnLinks() {
  for (const { project, id, token } of made.values()) {
    made.remove(project);
    // It may have ended already, and signing out must also work while the service is away.
    new Api(token).project(project).call("DELETE", `/links/${id}`, { keepalive: true }).catch(() => {});
  }
}
