// For the owner only: what has been found so far, and the way to the result.

import { lend } from "../common/account.js";
import { byId } from "../common/dom.js";
import { fitPair, write } from "./view.js";
import { pause } from "./waiting.js";

const LOOK_SECONDS = 1.5;
const SENDING_SECONDS = 3;

export async function keepStanding({ project, api }, session) {
  let lent = api.token;
  lend(() => lent, () => (lent = null));
  const finish = byId("finish");
  finish.href = `./#/projects/${project}/result?${new URLSearchParams({ link: api.token })}`;
  finish.onclick = async (event) => {
    event.preventDefault();
    // The result should hold the last answer too.
    await Promise.race([session.outbox.flush().catch(() => {}), pause(SENDING_SECONDS)]);
    location.href = finish.href;
  };
  byId("standing").hidden = byId("private").hidden = false;
  for (;;) {
    try {
      if (!document.hidden) show(await api.get("/summary"));
    } catch (error) {
      if (!error.isPassing) break;
    }
    await pause(LOOK_SECONDS, session.hand, "state");
  }
  lent = null;
  byId("standing").hidden = byId("private").hidden = true;
}

function show({ found, quality, detail, outlook }) {
  const height = byId("standing").offsetHeight;
  write("found", `${found}.`);
  write("quality", quality ?? "");
  write("outlook", outlook ?? detail ?? "");
  if (byId("standing").offsetHeight !== height) fitPair();
}
