// The settings that shape the annotation page, for a new project and an existing one.

import { h } from "../common/dom.js";
import { field, input } from "./forms.js";

export function questionFields(settings, { ofTable = true } = {}) {
  return [
    field("Question", input("question", { value: settings.question, placeholder: "Are these the same?", dir: "auto" })),
    field("Instructions", h("textarea", { name: "instructions", rows: 3, dir: "auto" }, settings.instructions)),
    ofTable &&
      h(
        "div.columns",
        field("Hidden fields", h("textarea", { name: "hidden", rows: 2 }, settings.hidden_fields?.join("\n")), "One a line. Annotators never see them."),
        field("Image field", input("image_field", { value: settings.image_field }), "A column of image addresses"),
      ),
    field("Candidates on a screen", input("grid", { type: "number", min: 1, max: 8, step: 1, value: settings.grid ?? (ofTable ? 1 : 8) }), "1 shows single pairs, and 2 to 8 a grid"),
  ];
}

export function questionSettings({ question, instructions, hidden = "", image_field: imageField, grid }) {
  return {
    question: question || null,
    instructions: instructions || null,
    hidden_fields: hidden.split(/\r?\n/).map((name) => name.trim()).filter(Boolean),
    image_field: imageField || null,
    grid: Number(grid) || 1,
  };
}
