// Showing a session. Only what changed is touched, so a screen reader hears nothing twice.

import { comparedFields } from "../common/comparison.js";
import { byId, fill } from "../common/dom.js";
import { count, number, text } from "../common/format.js";
import { fit } from "../common/folding.js";
import { againWords } from "./again.js";
import { labelOf } from "./controls.js";
import { gridWords, isGrid } from "./grid.js";
import { notice } from "./notices.js";

const SPOKEN_CHARACTERS = 400;
const MARGIN_PIXELS = 26;

let onStage = null;

export function showSession(session, offline) {
  const { me, card, hand } = session;
  write("question", me.question || (isGrid(card) || (!card && me.grid > 1) ? "Which of these are the same as this one?" : "Are these the same?"));
  write("annotator", me.annotator);
  write("instructions", me.instructions ?? "");
  byId("guide").hidden = !me.instructions;
  write("trouble", session.trouble);
  write("connection", offline ? offlineWords(session.outbox.entries.length) : "");
  showProgress(me);
  if (card) showPair(session);
  else if (offline) showNotice("offline");
  else if (!session.undoing) showNotice(hand.state === "running" ? "waiting" : hand.state, me.completion_code, me.owner && finish);
}

/** Fold the pair on show so that all its fields stand above the buttons. */
export function fitPair() {
  const table = byId("stage").querySelector(".comparison");
  if (table) fit(table, () => innerHeight - byId("controls").offsetHeight - MARGIN_PIXELS);
}

const finish = () => byId("finish").click();

export function showNotice(state, detail = null, onFinish = null) {
  if (onStage === `${state} ${detail}`) return;
  onStage = `${state} ${detail}`;
  const element = notice(state, detail, onFinish);
  fill(byId("stage"), element).dataset.state = state;
  write("spoken", [...element.children].map((part) => part.textContent).join(" "));
}

function showPair({ card, history, me }) {
  if (onStage === card) return;
  onStage = card;
  Object.assign(fill(byId("stage"), card.element).dataset, { state: isGrid(card) ? "grid" : "pair", query: card.query.id });
  fitPair();
  if (byId("stage").getBoundingClientRect().top < 0) scrollTo(0, 0);
  const last = history.length ? `Last: ${labelOf(history.at(-1).value)}. ` : "";
  const lead = card.query.again ? againWords(card.query.again) : `Pair ${me.answers + 1}.`;
  write("spoken", last + (isGrid(card) ? gridWords(card) : `${lead} ${inWords(card.query, me.image_field)}`));
}

function inWords(query, imageField) {
  const said = comparedFields(query, imageField).map((field) => {
    const [left, right] = [query.left, query.right].map((item) => text(item[field]) || "empty");
    return left === right ? `${field}: both ${left}.` : `${field}: ${left}, versus ${right}.`;
  });
  return said.join(" ").slice(0, SPOKEN_CHARACTERS);
}

function showProgress({ answers, max_answers: cap, answers_needed, owner }) {
  // The owner is shown the forecast as a range.
  const needed = !owner && answers_needed;
  const rest = !cap && needed ? ` · about ${number(needed)} to go` : "";
  write("tally", `${number(answers)}${cap ? ` of ${number(cap)}` : ""} answered${rest}`);
  const goal = cap ?? (needed ? answers + needed : 0);
  Object.assign(byId("bar"), { hidden: !goal, max: goal || 1, value: answers });
}

function offlineWords(unsent) {
  const kept = unsent ? `${count(unsent, "answer")} kept on this device, to be sent when the connection is back.` : "";
  return `Offline. ${kept || "Everything you answered has been sent."}`;
}

export function write(id, words) {
  if (byId(id).textContent !== words) byId(id).textContent = words;
}
