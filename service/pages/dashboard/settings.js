// Changing the budget, the target and the question; and deleting the project.

import { h } from "../common/dom.js";
import { count, number } from "../common/format.js";
import { action, cancel, dialog, field, form, input, numberOrNull } from "./forms.js";
import { questionFields, questionSettings } from "./question.js";
import { panel } from "./widgets.js";

export async function settingsView(project) {
  const { api, settings } = project;
  const save = (read) => (values) => api.patch("/settings", read(values)).then(() => "Saved.");
  const amount = (name, value, attributes) => input(name, { type: "number", min: 0, step: "any", placeholder: "none", value, ...attributes });
  const limits = h(
    "div.columns",
    field("Budget", amount("budget", settings.budget), "The most that all answers may cost"),
    field("Target accuracy, in %", amount("target", settings.target && number(100 * settings.target, 6), { max: 100 }), settings.strategy === "bayes" ? "Stop when the result is probably this good" : `Not used by ${settings.strategy}`),
    field("Patience", amount("patience", settings.patience, { min: 1, step: 1 }), "Answers in a row that change nothing"),
  );
  return [
    panel("When to stop", "Raising a limit sets a finished project going again.", form(limits, "Save limits", save(limitSettings))),
    panel("The annotation page", null, form(questionFields(settings), "Save page", save(questionSettings))),
    panel("Delete the project", "Its items, answers and links go for good.", h("div.row", action("Delete…", () => confirmDeleting(project), ".danger"))),
  ];
}

function limitSettings({ budget, target, patience }) {
  return { budget: numberOrNull(budget), target: target ? target / 100 : null, patience: numberOrNull(patience) };
}

function confirmDeleting({ id, api, status, visit }) {
  const content = [h("p", `This cannot be undone, and ${count(status.answers, "answer")} will be lost.`), field(`Type “${id}” to confirm`, input("name"))];
  const remove = async ({ name }) => {
    if (name !== id) throw new Error("That is not the project’s name.");
    await api.delete("");
    visit.end();
    location.hash = "#/";
    return `Deleted ${id}.`;
  };
  dialog(`Delete ${id}?`, (close) => form(content, "Delete for good", remove, cancel(close)));
}
