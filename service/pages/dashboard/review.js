// The review queue: one doubtful cluster at a time, beside its best alternatives.

import { h } from "../common/dom.js";
import { number } from "../common/format.js";
import { explanation } from "./explanation.js";
import { action, dialog } from "./forms.js";
import { onKeys } from "./keys.js";
import { decisions } from "./review-decisions.js";
import { reviewSheet } from "./review-sheet.js";
import { empty, offsetOf } from "./widgets.js";

const ALTERNATIVES = 3;
const MEMBERS = 100;
const INCOMPLETE = "The items could not be compared just now, so these alternatives rest on the answers alone. Reload in a moment.";

/** `item` names a cluster to show before the queue's; with `stay`, the page stays on it after a decision. */
export async function reviewView(project) {
  const { api, visit } = project;
  const { item: asked, stay, all } = visit.route.parameters;
  const offset = offsetOf(visit);
  const queue = await api.get("/review", { offset, limit: 1, most_confidence: all ? 1 : null });
  const subject = asked ?? queue.clusters[0]?.items[0].item.id;
  const decide = decisions(project);
  const turn = (label, key, to, possible) => command(label, key, async () => void (location.hash = visit.varied({ offset: to, item: "", stay: "" })), ".quiet", () => possible);
  const moves = [
    command("Undo", "U", decide.undo, ".quiet", decide.canUndo),
    !stay && turn("Back", "←", Math.min(offset, queue.total) - 1, offset > 0),
    turn(stay ? "To the queue" : "Skip", "→", asked ? offset : offset + 1, subject !== undefined),
  ].filter(Boolean);
  if (subject === undefined) {
    listen(visit, moves);
    return [h("div.card", ending(project, queue.total)), toolbar([], moves)];
  }

  const [members, { alternatives: nearest, complete }, { names }] = await Promise.all([
    api.get("/browse/members", { item: subject, limit: MEMBERS }),
    api.get("/alternatives", { item: subject, whole: true, limit: 2 * ALTERNATIVES }),
    api.get("/names"),
  ]);
  const alternatives = nearest.filter((each) => !each.ruled_out).slice(0, ALTERNATIVES);
  const sheet = reviewSheet(project, members, alternatives, names, (other) => why(project, members.subject.item, other));
  const verdicts = verdictsOn(sheet, decide, members, alternatives);
  const whyKey = { key: "W", press: () => sheet.explained() && why(project, members.subject.item, sheet.explained()) };
  const commands = [...verdicts, ...moves];
  sheet.element.addEventListener("change", () => commands.forEach((each) => each.update()));
  listen(visit, [...commands, ...sheet.keys, whyKey]);
  const place = asked ? "" : `${number(offset + 1)} of ${number(queue.total)} to review, the least sure first`;
  return [
    h("div.row.spread", h("h2", question(members.total, alternatives.length)), h("p.muted.small", { role: "status" }, place)),
    !complete && h("p.banner", INCOMPLETE),
    sheet.element,
    toolbar(verdicts, moves),
  ];
}

function question(size, alternatives) {
  if (size > 1) return alternatives ? "Are these all the same, and is none missing?" : "Are these all the same?";
  return alternatives ? "Is this the same as one of those below?" : "Nothing else looks like this";
}

function verdictsOn({ chosen }, decide, { subject, total }, alternatives) {
  const isPart = () => chosen().items.length > 0 && chosen().items.length < total;
  // With one alternative on offer, there is nothing to choose.
  const targets = () => (chosen().targets.length || alternatives.length !== 1 ? chosen().targets : [alternatives[0].nearest.item.id]);
  const merge = () => decide.merge(subject.item.id, isPart() ? chosen().items : [], targets());
  const confirm = () => decide.confirm(subject.item.id, alternatives.map(({ nearest }) => nearest.item.id));
  return [
    command("Looks right", "R", confirm, ".primary", () => !chosen().targets.length && !isPart(), "Untick everything first: “Looks right” keeps things as they are."),
    command("Merge", "M", merge, "", () => targets().length > 0, "First tick what to merge with."),
    command("Split off", "S", () => decide.split(chosen().items), "", isPart, "First tick the rows that do not belong, and leave the others."),
  ];
}

/** A button with a key. Pressed while it is not `possible`, it gives its `advice`. */
function command(label, key, act, look, possible, advice) {
  const button = action([label, h("kbd", { "aria-hidden": "true" }, key)], async () => (possible() ? act() : advice), look);
  button.ariaKeyShortcuts = { "←": "ArrowLeft", "→": "ArrowRight" }[key] ?? key;
  const update = () => button.classList.toggle("idle", !possible());
  update();
  return { key: button.ariaKeyShortcuts, press: () => button.click(), button, update };
}

const listen = (visit, commands) => onKeys(visit, new Map(commands.map(({ key, press }) => [key.toUpperCase(), press])));

const toolbar = (...groups) => h("div.toolbar.row.spread", groups.map((group) => h("div.row.actions", group.map(({ button }) => button))));

async function why(project, one, other) {
  const content = h("div.stack.why", h("p.muted", "Reading…"));
  dialog("Why?", (close) => [h("button.close", { onclick: close }, "Close"), content]);
  const found = await project.api.get("/explanation", { left: one.id, right: other.id }).catch((error) => error);
  content.replaceWith(h("div.stack.why", found instanceof Error ? h("p.banner.error", found.message) : explanation(project, found)));
}

function ending({ visit, status, to }, skipped) {
  if (!status.round) return empty("Nothing to review yet", "The rows are still being compared.", h("button", { onclick: visit.refresh }, "Look again"));
  const more = skipped
    ? h("a.button", { href: visit.varied({ offset: 0 }) }, `Go back to the ${number(skipped)} skipped`)
    : !visit.route.parameters.all && h("a.button", { href: visit.varied({ all: "yes", offset: 0 }) }, "Look at the surer ones too");
  const ways = h("div.row", more, h("a.button.primary", { href: to("result") }, "See the result"));
  return empty(skipped ? "That was the last one" : "No doubtful cases are left", null, ways);
}
