import { h } from "../common/dom.js";
import { field, form, input } from "./forms.js";

export function signIn(useToken, refusal) {
  const token = input("token", { type: "password", required: true, autofocus: true, autocomplete: "current-password" });
  return h(
    "section.card.panel.stack.narrow",
    h("h1", "Sign in"),
    refusal && h("p.banner.error", { role: "alert" }, refusal),
    form(field("Admin token", token), "Sign in", (values) => useToken(values.token.trim())),
    h("p.muted.small", "It is ", h("code", "SAMEWISE_TOKEN"), ", or else in the file ", h("code", "token"), " in the service’s data folder. A project owner’s token also works."),
  );
}
