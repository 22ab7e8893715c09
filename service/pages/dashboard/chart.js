// A line over the number of answers. It is laid out in percentages, so text keeps its size at any width.

import { h, svg } from "../common/dom.js";
import { count, number } from "../common/format.js";

/** `series` is a list of `{x, y}`, oldest first. `goal` draws a dashed line. */
export function chart(title, series, { top, goal, format }) {
  const xTicks = ticks(Math.max(...series.map(({ x }) => x)));
  const yTicks = top ? [0, 0.25, 0.5, 0.75, 1].map((share) => share * top) : ticks(Math.max(...series.map(({ y }) => y)));
  const across = (x) => (100 * x) / xTicks.at(-1);
  const down = (y) => 100 - (100 * Math.max(y, 0)) / yTicks.at(-1);
  const level = (look, y) => svg(`line.${look}`, { x1: 0, x2: "100%", y1: `${down(y)}%`, y2: `${down(y)}%` });
  const line = series.map(({ x, y }) => `${across(x)},${down(y)}`).join(" ");
  const [first, last] = [series[0], series.at(-1)];
  const inWords = ({ x, y }) => `${format(y)} after ${count(x, "answer")}`;

  const [dot, caption] = [svg("circle", { r: 4 }), h("figcaption.small")];
  const point = (chosen) => {
    dot.setAttribute("cx", `${across(chosen.x)}%`);
    dot.setAttribute("cy", `${down(chosen.y)}%`);
    caption.textContent = inWords(chosen);
  };
  const follow = ({ clientX }) => {
    const box = plot.getBoundingClientRect();
    const distance = ({ x }) => Math.abs(across(x) - (100 * (clientX - box.left)) / box.width);
    point(series.reduce((best, each) => (distance(each) <= distance(best) ? each : best)));
  };
  const plot = svg(
    "svg",
    { role: "img", "aria-label": `${title}: from ${inWords(first)} to ${inWords(last)}`, onpointermove: follow, onpointerleave: () => point(last) },
    yTicks.map((y) => [level("grid", y), svg("text", { x: -8, y: `${down(y)}%`, dy: 4, "text-anchor": "end" }, format(y))]),
    xTicks.map((x) => svg("text", { x: `${across(x)}%`, y: "100%", dy: 20, "text-anchor": "middle" }, number(x))),
    goal ? level("goal", goal) : null,
    svg(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
      svg("polygon", { points: `${across(first.x)},100 ${line} ${across(last.x)},100` }),
      svg("polyline", { points: line }),
    ),
    dot,
  );
  point(last);
  return h("figure.chart", plot, caption);
}

/** Whole, round numbers from 0 to at least `most`. */
function ticks(most) {
  const power = 10 ** Math.max(Math.floor(Math.log10(most / 5)), 0);
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => 5 * size >= most);
  return Array.from({ length: Math.max(Math.ceil(most / step), 1) + 1 }, (_, at) => at * step);
}
