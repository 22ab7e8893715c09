// Showing a session. Only what changed is touched, so a screen reader hears nothing twice.

import { comparedFields } from "../common/comparison.js";
import { byId, fill } from "../common/dom.js";
import { count, number, text } from "../common/format.js";
import { againWords } from "./again.js";
import { labelOf } from "./controls.js";
import { gridWords, isGrid } from "./grid.js";
import { notice } from "./notices.js";

const SPOKEN_CHARACTERS = 400;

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
  else if (!session.undoing) showNotice(hand.state === "running" ? "waiting" : hand.state, me.completion_code);
}

export function showNotice(state, detail = null) {
  if (onStage === `${state} ${detail}`) return;
  onStage = `${state} ${detail}`;
  const element = notice(state, detail);
  fill(byId("stage"), element).dataset.state = state;
  write("spoken", [...element.children].map((part) => part.textContent).join(" "));
}

function showPair({ card, history, me }) {
  if (onStage === card) return;
  onStage = card;
  Object.assign(fill(byId("stage"), card.element).dataset, { state: isGrid(card) ? "grid" : "pair", query: card.query.id });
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

function showProgress({ answers, max_answers: cap, answers_needed: needed }) {
  const rest = !cap && needed ? ` · about ${number(needed)} to go` : "";
  write("tally", `${number(answers)}${cap ? ` of ${number(cap)}` : ""} answered${rest}`);
  const goal = cap ?? (needed ? answers + needed : 0);
  Object.assign(byId("bar"), { hidden: !goal, max: goal || 1, value: answers });
}

function offlineWords(unsent) {
  const kept = unsent ? `${count(unsent, "answer")} kept on this device, to be sent when the connection is back.` : "";
  return `Offline. ${kept || "Everything you answered has been sent."}`;
}

function write(id, words) {
  if (byId(id).textContent !== words) byId(id).textContent = words;
}
