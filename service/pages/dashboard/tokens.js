// Making and revoking the tokens that open one project.

import { ownedBy } from "../common/account.js";
import { h } from "../common/dom.js";
import { moment, NOTHING } from "../common/format.js";
import { action, cancel, dialog, field, form, input, select } from "./forms.js";
import { copyable, DAY_SECONDS, expiry } from "./links.js";
import { DEFAULT_ORACLE } from "./oracles.js";
import { empty, panel, table } from "./widgets.js";

export async function tokensView(project) {
  const { tokens } = await project.api.get("/tokens");
  const isAdmin = !ownedBy(project.api.token);
  const rows = tokens.toReversed().map((token) => row(project, token, isAdmin));
  const about = "For a script or a model. One that answers can do nothing else. An owner can do anything in this project, and nothing in another.";
  return [
    panel("New token", about, creation(project, isAdmin)),
    panel("Tokens", null, rows.length ? table(["Acts as", "Name", "Made", "Expires", ""], rows) : empty("No tokens yet")),
  ];
}

const roleOf = (oracle) => (oracle === DEFAULT_ORACLE ? "One that answers" : oracle ? `Oracle ${oracle}` : "Owner");

function creation({ api, settings, visit }, isAdmin) {
  const roles = [...Object.keys(settings.oracles), ...(isAdmin ? [""] : [])].map((oracle) => [oracle, roleOf(oracle)]);
  const fields = h(
    "div.columns",
    field("Acts as", select("oracle", roles)),
    field("Name", input("name", { placeholder: "who or what holds it" })),
    field("Expires in days", input("days", { type: "number", min: 0.01, step: "any", placeholder: "never" })),
  );
  return form(fields, "Make the token", async ({ oracle, name, days }) => {
    const terms = { oracle: oracle || null, name: name || null, expires_in: days ? days * DAY_SECONDS : null };
    const { token } = await api.post("/tokens", { role: oracle ? "oracle" : "owner", ...terms });
    await visit.refresh();
    const [box, copy] = copyable("token", token);
    dialog("The token is ready", (close) => [
      field("Token", box, "Copy it now: it is shown only this once. Use it as SAMEWISE_TOKEN."),
      h("div.row", copy, h("button", { onclick: close }, "Close")),
    ]);
  });
}

function row(project, token, isAdmin) {
  const revoking = isAdmin || token.oracle ? action("Revoke", () => confirmRevoking(project, token), ".danger") : "";
  return [h("span.name", roleOf(token.oracle)), token.name ?? NOTHING, moment(token.created_at), expiry(token), revoking];
}

function confirmRevoking({ api, visit }, { id }) {
  const warning = h("p", "It stops working at once. The answers, links and tokens made with it stay.");
  dialog("Revoke this token?", (close) =>
    form(warning, "Revoke the token", () => api.delete(`/tokens/${id}`).then(close).then(visit.refresh), cancel(close)),
  );
}
