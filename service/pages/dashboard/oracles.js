// Sources of answers with prices. Only someone who has set some up is shown the word for them.

import { h } from "../common/dom.js";
import { money } from "../common/format.js";
import { errorCells, ERROR_HEADINGS } from "./annotators.js";
import { table } from "./widgets.js";

export const DEFAULT_ORACLE = "default";

export function hasOwnOracles({ oracles }) {
  return Object.entries(oracles).some(([name, { cost, cap }]) => name !== DEFAULT_ORACLE || Number(cost) !== 1 || cap !== null);
}

export function oracleTable(oracles) {
  return table(
    ["Oracle", "#Price", "#Spent", "#Cap", ...ERROR_HEADINGS],
    oracles.map(({ name, cost, spent, cap, errors }) => [h("span.name", name), money(cost), money(spent), money(cap), ...errorCells(errors)]),
  );
}
