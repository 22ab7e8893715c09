// Choosing, field by field, which of a cluster's values its merged record gets.

import { fill, h } from "../common/dom.js";
import { field, select } from "./forms.js";

const PLAIN = [["", "The commonest"], ["longest", "The longest"], ["all", "All different values"]];

/** Return the controls, and a function that gives the rules chosen. The fields are read when it is opened. */
export function mergeRules({ api, settings }) {
  const [content, controls] = [h("div.columns"), new Map()];
  const dated = h("div.columns", { hidden: true });
  let dateColumn;

  async function load() {
    fill(content, h("p.muted", "Reading…"));
    const { fields, sources } = await api.get("/browse/fields");
    const names = fields.filter((name) => name !== settings.source_field);
    const options = [...PLAIN, ["newest", "The newest"], ...sources.map((source) => [`source:${source}`, `From ${source}, if filled`])];
    const onchange = () => (dated.hidden = ![...controls.values()].some(({ value }) => value === "newest"));
    for (const name of names) controls.set(name, select(null, options, "", { onchange }));
    dateColumn = select(null, names.map((name) => [name, name]), names.find((name) => /date|updated|modified|time/i.test(name)));
    fill(content, [...controls].map(([name, control]) => field(h("bdi", name), control)));
    fill(dated, field("Newest by the dates in", dateColumn));
  }

  const ontoggle = () => controls.size || load().catch((error) => fill(content, h("p.banner.error", error.message)));
  const ruleOf = ({ value }) => (value === "newest" ? `newest:${dateColumn.value}` : value);
  return [
    h("details", { ontoggle }, h("summary", "Where rows differ, it keeps the commonest value. Change that"), content, dated),
    () => Object.fromEntries([...controls].filter(([, { value }]) => value).map(([name, control]) => [name, ruleOf(control)])),
  ];
}
