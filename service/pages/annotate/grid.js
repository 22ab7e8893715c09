// A grid: one item, and the candidates that may be the same as it. The marks are kept in the element.

import { h, unseen } from "../common/dom.js";
import { count, text } from "../common/format.js";
import { picture } from "../common/picture.js";

export const isGrid = (card) => Boolean(card?.element.matches(".grid"));

/** Sort queries into lists of up to `most` that share their left item. A pair that is asked again stays alone. */
export function gridsOf(queries, most) {
  const grids = [];
  for (const query of queries) {
    const grid = grids.find((each) => each.length < most && !query.again && !each[0].again && each[0].run === query.run);
    if (grid) grid.push(query);
    else grids.push([query]);
  }
  return grids;
}

export function grid(api, queries, imageField) {
  const face = (query, side, item, alt) => [
    imageField && picture(item[imageField], () => api.download(`/leases/${query.id}/images/${side}`), alt),
    fieldsOf(item, imageField),
  ];
  // A pair that was handed back may bring those of an earlier round.
  const first = queries.findLast((query) => query.alike.length) ?? queries[0];
  const alike = first.alike
    .map((item, at) => ({ item, side: `alike-${at}` }))
    .filter(({ item }) => item.id === "hidden" || !queries.some(({ right }) => right.id === item.id));
  return h(
    imageField ? "div.grid.of-pictures" : "div.grid",
    { tabindex: -1 },
    h(
      "div.shared",
      h("div.item", h("h2", "This one"), face(first, "left", first.left, "The item to compare with")),
      alike.length > 0 &&
        h(
          "div.alike",
          h("h2", "Already grouped with it"),
          h("ul", alike.map(({ item, side }) => h("li", face(first, side, item, "An item grouped with it")))),
        ),
    ),
    h("ol.candidates", queries.map((query, at) => candidate(at + 1, face(query, "right", query.right, "")))),
  );
}

/** Each candidate's answer. One that is unmarked and could not be seen is skipped, not called different. */
export function valuesOn(element) {
  const isShown = (part) => Boolean(part.querySelector("img, .fields"));
  const isAbsent = (part) => Boolean(part.querySelector(".picture")) && !isShown(part);
  return [...element.querySelectorAll(".candidates > li")].map((each) => {
    const [same, unsure] = [...each.children].map((button) => button.ariaPressed === "true");
    return same ? 1 : unsure ? 0 : isAbsent(each) || isAbsent(element.querySelector(".item")) ? null : -1;
  });
}

export const matches = (number) => `${number || "No"} ${number === 1 ? "match" : "matches"}`;

export function gridWords({ queries, element }) {
  const said = element.querySelector(".item .fields")?.innerText ?? "";
  return `A new item, with ${count(queries.length, "candidate")}. ${said}`;
}

function candidate(number, face) {
  const toggle = (button, other) => {
    button.ariaPressed = button.ariaPressed !== "true";
    other.ariaPressed = false;
    button.dispatchEvent(new Event("mark", { bubbles: true }));
  };
  const same = h(
    "button.pick",
    { "aria-pressed": "false", "aria-keyshortcuts": number, onclick: () => toggle(same, unsure) },
    h("span.number", unseen("Candidate "), String(number)),
    face,
  );
  const unsure = h(
    "button.unsure",
    { "aria-pressed": "false", "aria-label": `Cannot tell for ${number}`, title: "Cannot tell", onclick: () => toggle(unsure, same) },
    "?",
  );
  return h("li", same, unsure);
}

/** The id is shown only if there is nothing else to go by. */
function fieldsOf(item, imageField) {
  const filled = Object.keys(item).filter((name) => name !== "id" && name !== imageField && text(item[name]).trim());
  const names = filled.length || imageField ? filled : ["id"];
  const line = (name) => h("span.line", names.length > 1 && [h("bdi.name", name), " "], h("bdi", text(item[name])));
  return names.length > 0 && h("span.fields", names.map(line));
}
