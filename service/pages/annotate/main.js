// The annotation page: sign in by the link, and keep the view in step with the session.

import { comparison } from "../common/comparison.js";
import { byId, h } from "../common/dom.js";
import { picture } from "../common/picture.js";
import { againNote } from "./again.js";
import { controls } from "./controls.js";
import { grid } from "./grid.js";
import { gridControls } from "./grid-controls.js";
import { identify } from "./identity.js";
import { Session } from "./session.js";
import { keepStanding } from "./standing.js";
import { fitPair, showNotice, showSession } from "./view.js";

let offline = false;
let render = () => showNotice(offline ? "offline" : "waiting");

function observe(error) {
  const away = Boolean(error?.isPassing) && error.status !== 429;
  if (away === offline) return;
  offline = away;
  render();
}

function draw(api, queries, group, field) {
  const [query] = queries;
  if ((group > 1 || queries.length > 1) && !query.again) return grid(api, queries, field);
  const uploaded = (side) => () => api.download(`/leases/${query.id}/images/${side}`);
  const pair = comparison(query, field, (side, alt) => picture(query[side][field], uploaded(side), alt));
  return query.again ? h("div", againNote(query.again), pair) : pair;
}

async function work() {
  const identity = await identify(observe);
  const session = new Session(identity, (...card) => draw(identity.api, ...card, session.me.image_field), () => render());
  const updateControls = controls(session);
  const updateGridControls = gridControls(session);
  render = () => {
    showSession(session, offline);
    updateControls();
    updateGridControls();
  };
  byId("guide").open = session.me.answers === 0;
  byId("guide").ontoggle = fitPair;
  addEventListener("resize", fitPair);
  if (session.me.owner) keepStanding(identity, session);
  for (const sign of ["keydown", "click", "pointerdown", "pointermove", "wheel", "focus"]) {
    addEventListener(sign, () => session.hand.attend(), { capture: true, passive: true });
  }
  addEventListener("pagehide", () => {
    session.outbox.sendOff();
    session.hand.close();
  });
  render();
  try {
    await session.run();
  } finally {
    session.hand.close();
  }
}

addEventListener("hashchange", () => location.reload());
// A page that comes back from the browser's cache has given up its leases.
addEventListener("pageshow", (event) => event.persisted && location.reload());

render();
work().catch((error) => {
  render = () => {};
  for (const id of ["standing", "question", "guide", "connection", "controls", "show-keys"]) byId(id).hidden = true;
  showNotice("closed", error.message);
});
