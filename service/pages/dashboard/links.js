// Making and revoking annotators' links.

import { h } from "../common/dom.js";
import { count, moment, NOTHING, number } from "../common/format.js";
import { action, cancel, dialog, field, form, input, numberOrNull, select } from "./forms.js";
import { chip, empty, panel, table } from "./widgets.js";

export const DAY_SECONDS = 24 * 3600;

export const pageOf = (token) => new URL(`annotate#${token}`, location.href).href;

export async function linksView(project) {
  const { links } = await project.api.get("/links");
  const rows = links.filter((link) => !link.parent).toReversed().map((link) => row(project, link, links));
  const headings = ["For", "Most answers", "Completion code", "Expires", ""];
  return [
    panel("New link", "Whoever has a link can answer questions, with no account, and sees nothing else.", creation(project)),
    panel("Links", null, rows.length ? table(headings, rows) : empty("No links yet")),
  ];
}

function creation({ api, settings, visit }) {
  const oracles = Object.keys(settings.oracles).sort((a, b) => settings.oracles[a].cost - settings.oracles[b].cost);
  const name = input("annotator", { required: true });
  const onchange = ({ target }) => (name.disabled = name.parentElement.hidden = target.value === "open");
  const fields = h(
    "div.columns",
    field("For", select("kind", [["one", "One person"], ["open", "Anyone who has it"]], "one", { onchange })),
    field("Their name", name),
    field("Most answers each", input("cap", { type: "number", min: 1, placeholder: "no limit" })),
    field("Expires in days", input("days", { type: "number", min: 0.01, step: "any", placeholder: "never" })),
    field("Completion code", input("code", { placeholder: "none" })),
    oracles.length > 1 && field("Oracle", select("oracle", oracles.map((oracle) => [oracle, oracle]))),
  );
  return form(fields, "Make the link", async ({ kind, annotator, cap, days, code, oracle }) => {
    const terms = { max_answers: numberOrNull(cap), expires_in: days ? days * DAY_SECONDS : null, completion_code: code || null };
    const link = await api.post("/links", { annotator, open: kind === "open", oracle, ...terms });
    await visit.refresh();
    reveal(link);
  });
}

/** A box that shows a secret, and a button that copies it. */
export function copyable(name, secret) {
  const box = input(name, { value: secret, readonly: true, onfocus: () => box.select() });
  const copy = action("Copy", async () => {
    box.select();
    // The clipboard's own interface is missing on plain HTTP.
    if (navigator.clipboard) await navigator.clipboard.writeText(secret);
    else document.execCommand("copy");
    copy.textContent = "Copied";
  }, ".primary");
  return [box, copy];
}

export function expiry({ expires_at: end }) {
  if (!end) return "Never";
  return Date.parse(end) < Date.now() ? chip("expired", "warning") : moment(end);
}

function reveal({ url, reach }) {
  const [box, copy] = copyable("url", (reach?.listening && reach.urls[0]) || url);
  dialog("The link is ready", (close) => [
    field("Link", box, "Copy it now: it is shown only this once."),
    h("section.stack.reach", h("h3", "From a phone or another computer"), h("ol", steps(new URL(url), reach).map((step) => h("li", step)))),
    h("div.row", copy, h("button", { onclick: close }, "Close")),
  ]);
}

function steps(url, reach) {
  const send = "Copy the link, send it by chat or mail, and open it there. No app or account is needed.";
  if (!reach) return [["The device must be able to reach ", h("code", url.host), "."], send];
  const [first, ...others] = reach.urls;
  const unknown = ["In the link, put this computer’s address, from its network settings, in place of ", h("code", url.hostname), "."];
  const restart = [
    "As it stands, the link works only on this computer. Stop samewise with Ctrl-C, and run the same command with ",
    h("code", `--host 0.0.0.0 --port ${url.port || 80}`),
    " added. Answers and links are kept.",
  ];
  const alternatives = others.length > 0 && [" Or try the address ", others.map((other, at) => [at > 0 && " or ", h("code", new URL(other).hostname)]), "."];
  return [
    !reach.listening && restart,
    "Put the device on the same Wi-Fi or network as this computer.",
    !first && unknown,
    first && !reach.listening ? ["Send this by chat or mail, and open it there: ", h("code.whole", first)] : send,
    [`If it does not load, let port ${url.port || 80} through this computer’s firewall.`, alternatives],
  ].filter(Boolean);
}

function row(project, link, links) {
  const visitors = link.open && links.filter(({ parent }) => parent === link.id).length;
  return [
    h("span.row", h("span.name", link.annotator ?? "Anyone"), link.owner && chip("opens the whole project", "warning"), link.open && chip(count(visitors, "visitor")), link.oracle && chip(link.oracle)),
    link.max_answers ? number(link.max_answers) : "No limit",
    link.completion_code ? h("code", link.completion_code) : NOTHING,
    expiry(link),
    action("Revoke", () => confirmRevoking(project, link), ".danger"),
  ];
}

function confirmRevoking({ api, visit }, { id, annotator }) {
  const warning = h("p", `It stops working at once for ${annotator ?? "all its visitors"}. The answers given so far stay.`);
  dialog("Revoke this link?", (close) =>
    form(warning, "Revoke the link", () => api.delete(`/links/${id}`).then(close).then(visit.refresh), cancel(close)),
  );
}
