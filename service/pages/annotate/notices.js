// What the page says when it has no pair to show. Each state has its own words, sign and colour.

import { h, svg } from "../common/dom.js";

const NOTICES = {
  waiting: ["Waiting for the next round", "The next pair will appear by itself.", "M21 12a9 9 0 1 1-9-9"],
  paused: ["Paused", "The owner has paused this project. Leave the page open, and it will go on by itself.", "M8 5v14M16 5v14"],
  done: ["Done", "There is nothing left to answer. Thank you.", "M4 13l5 5L20 7"],
  offline: [
    "Offline",
    "More pairs will come as soon as the service can be reached again.",
    "M3 3l18 18M2 9a15 15 0 0 1 5-3m4-1a15 15 0 0 1 11 4M6 13a9 9 0 0 1 5-2m6 1l1 1M9.5 16.5a4 4 0 0 1 5 0M12 20h0",
  ],
  closed: ["This link does not work", "Ask the person who sent it for a new one.", "M6 6l12 12M18 6L6 18"],
};

const OWNERS_ADVICE = {
  waiting: "The next pair will appear by itself. The very first start takes about a minute.",
  paused: "Resume the project in the dashboard, and this page will go on by itself.",
  done: "There is nothing left to answer.",
};

/** `detail` is the completion code when done, and the cause when closed. `finish` is the owner's way on. */
export function notice(state, detail, finish) {
  const [title, usual, sign] = NOTICES[state];
  const advice = (finish && OWNERS_ADVICE[state]) || usual;
  return h(
    `div.notice.${state}`,
    svg("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: sign })),
    h("h2", title),
    h("p", state === "closed" && `${detail} `, advice),
    state === "done" && detail && [h("p", "Your completion code:"), h("code", detail)],
    state === "done" && finish && h("button.primary.button", { onclick: finish }, "See the result"),
  );
}
