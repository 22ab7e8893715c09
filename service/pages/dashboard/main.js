// The dashboard: sign in, and show the view that the address names.

import { borrow, lend, ownedBy, signOutEverywhere } from "../common/account.js";
import { Api } from "../common/api.js";
import { byId, fill, h } from "../common/dom.js";
import { Shelf } from "../common/storage.js";
import { address, currentRoute } from "./address.js";
import { newProject } from "./new-project.js";
import { revokeOwnLinks } from "./own-link.js";
import { projectPage } from "./project.js";
import { projectList } from "./projects.js";
import { signIn } from "./sign-in.js";
import { Visit } from "./visit.js";
import { empty } from "./widgets.js";

// Not in localStorage, which outlasts the tabs: the admin token opens every project.
const account = new Shelf("sessionStorage", "account");
let visit = null;
// The link that the annotation page sent along, for when a token from elsewhere is refused.
let spare = null;

async function show({ keepPlace = false, refusal = "" } = {}) {
  let route = currentRoute();
  if (route.parameters.token) {
    account.set("token", route.parameters.token);
    history.replaceState(null, "", location.hash.split("?")[0]);
  }
  visit?.end();
  const token = account.get("token");
  const owned = token && ownedBy(token);
  if (owned && (route.parts[0] !== "projects" || route.parts[1] !== owned)) {
    history.replaceState(null, "", address(["projects", owned]));
    route = currentRoute();
  }
  const mine = (visit = new Visit(new Api(token, (error) => observe(error, token)), route, () => show({ keepPlace: true })));
  const view = token ? await viewOf(mine).catch(failure) : signIn(changeToken, refusal);
  if (mine.ended) return;
  const focusedId = document.activeElement.id;
  byId("account").hidden = !token;
  byId("projects").hidden = Boolean(owned);
  fill(byId("main"), view);
  document.title = `${document.querySelector("h1")?.textContent ?? "Error"} · samewise`;
  const focused = byId(focusedId) ?? byId("main").querySelector("[autofocus]") ?? byId("main");
  focused.focus({ preventScroll: true });
  if (!keepPlace) scrollTo(0, 0);
  // On a phone the tabs scroll sideways.
  const tab = document.querySelector(".tabs [aria-current]");
  tab?.parentElement.scrollTo(tab.offsetLeft - innerWidth / 2, 0);
}

/** The annotation page sends its `link` along, for when no tab has a token that opens more. */
async function signInLikeOtherTabs() {
  const { parts: [, project], parameters: { token, link } } = currentRoute();
  if (link) history.replaceState(null, "", location.hash.split("?")[0]);
  spare = link;
  const mine = account.get("token");
  if (token || (mine && (!link || !ownedBy(mine)))) return;
  const found = (await borrow(project, (late) => account.get("token") || changeToken(late))) ?? link;
  if (found) account.set("token", found);
}

function viewOf(mine) {
  const [section] = mine.route.parts;
  return (section === "projects" ? projectPage : section === "new" ? newProject : projectList)(mine);
}

function failure(error) {
  const again = h("button", { onclick: () => show() }, "Try again");
  return h("div.card", { role: "alert" }, empty("This page could not be loaded", error.message, again));
}

function changeToken(token, refusal) {
  if (token) account.set("token", token);
  else account.remove("token");
  show({ refusal });
}

function observe(error, token) {
  const away = error?.isPassing ? `${error.message} What you see may be out of date.` : "";
  if (byId("connection").textContent !== away) byId("connection").textContent = away;
  const refused = error?.status === 401 || error?.status === 403;
  if (!refused || !token || token !== account.get("token")) return;
  if (token === spare) spare = null;
  changeToken(spare, "That is not the admin token, or an owner’s.");
}

function signOut() {
  spare = null;
  revokeOwnLinks();
  changeToken(null);
}

byId("sign-out").onclick = () => {
  signOutEverywhere();
  signOut();
};
lend(() => account.get("token"), signOut);
addEventListener("hashchange", () => show());
// A file dropped beside the drop zone would otherwise replace the page.
for (const event of ["dragover", "drop"]) addEventListener(event, (drag) => drag.preventDefault());
await signInLikeOtherTabs();
show();
