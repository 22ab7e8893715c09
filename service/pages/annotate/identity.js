// From the link in the address to an annotator. An open link gives each visitor a token of their own.

import { Api, ApiError } from "../common/api.js";
import { Shelf } from "../common/storage.js";
import { persistently } from "./waiting.js";

const PARTICIPANT_PARAMETERS = ["participant", "PROLIFIC_PID"];

/** Resolve to `{project, api, me}`, where `me` is the reply of that route. */
export async function identify(observe) {
  // A study platform may append its parameters to the whole address, fragment and all.
  const [token, ...appended] = location.hash.slice(1).split(/[?&]/);
  const project = token.slice(0, Math.max(token.lastIndexOf("."), 0));
  if (!project) throw new ApiError(401, "The address is incomplete: the part after the # is missing.");

  async function signIn(bearer) {
    const api = new Api(bearer, observe).project(project);
    return { project, api, me: await persistently(() => api.get("/me")) };
  }

  const holder = await signIn(token);
  if (holder.me.annotator !== null) return holder;
  const participant = participantOf(new URLSearchParams([location.search, ...appended].join("&")));
  const visits = new Shelf("localStorage", "visitor", token, participant);
  if (!visits.get("token")) {
    visits.set("token", (await persistently(() => holder.api.post("/join", { participant }))).token);
  }
  return signIn(visits.get("token"));
}

function participantOf(parameters) {
  const given = PARTICIPANT_PARAMETERS.map((name) => parameters.get(name)).find(Boolean);
  return given?.replace(/[^A-Za-z0-9_.@-]/g, "_").slice(0, 100) ?? null;
}
