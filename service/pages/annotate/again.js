// What the page says above a pair that it asks a second time.

import { h } from "../common/dom.js";
import { ANSWERS } from "../common/format.js";

export function againNote(again) {
  return h("div.again", h("strong", "Please look at this pair once more"), h("p", againWords(again)));
}

export function againWords({ value, reason }) {
  const answered = (wanted) => ANSWERS.find((answer) => answer.value === wanted);
  const { label } = answered(value) ?? answered(Math.sign(value));
  const outcome = "What you answer now replaces your first answer, and holds.";
  return `You answered “${label}”, but ${reason ?? "the clusters went against it"}. ${outcome}`;
}
