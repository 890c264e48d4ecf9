// Cost against time: the best tour of one or two jobs, and of each island.

import { Figure, h, patch, svg } from "../lib/dom.js";
import { duration, number } from "../lib/text.js";

/**
 * @typedef {object} Curve
 * @property {string} label
 * @property {?number} colour Null draws it in ink, with each step in its island's colour.
 * @property {import("../lib/api.js").Improvement[]} steps At least one.
 * @property {number} seconds How long its job has run.
 */

/** @typedef {{curves: Curve[], islands: Point[][], chosenIsland: ?number, bestKnown: ?number}} Chart */
/** @typedef {{seconds: number, cost: number}} Point */
/** @typedef {{at: (value: number) => number, ticks: number[]}} Axis */

/** The number of colours that figures.css defines. */
export const colours = 8;

/** @type {(island: number) => HTMLElement} */
export const islandSwatch = (island) => h("i", { class: `swatch colour-${island % colours}` });

/**
 * @param {number} low
 * @param {number} high
 * @param {number} from The pixel of low.
 * @param {number} to The pixel of high.
 * @param {number} spacing The fewest pixels between ticks.
 * @returns {Axis}
 */
function linearAxis(low, high, from, to, spacing) {
  const least = ((high - low) * spacing) / Math.max(spacing, Math.abs(to - from));
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const first = Math.ceil(low / step);
  return {
    at: (value) => from + ((value - low) / (high - low)) * (to - from),
    ticks: Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step),
  };
}

/** @type {(low: number, high: number, from: number, to: number) => Axis} */
export function logarithmicTimeAxis(low, high, from, to) {
  /** @type {(value: number) => number} */
  const at = (value) => from + (Math.log(Math.max(value, low) / low) / Math.log(high / low)) * (to - from);
  const roomy = at(3 * low) - from > 56;
  const ticks = roomy ? [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 120, 600, 1800] : [0.001, 0.01, 0.1, 1, 10, 60, 600];
  return { at, ticks: [...ticks, 7200, 86400].filter((tick) => tick >= low && tick <= high) };
}

/**
 * The lines and labels of a time axis x, and of an axis y whose ticks spell writes.
 * @type {(x: Axis, y: Axis, box: {left: number, right: number, bottom: number}, spell: (tick: number) => string) => SVGElement[]}
 */
export const grid = (x, y, { left, right, bottom }, spell) => [
  svg("g", {}, y.ticks.flatMap((tick) => [
    svg("path", { class: "grid", d: `M${left} ${y.at(tick)}H${right}` }),
    svg("text", { x: left - 10, y: y.at(tick) + 4, "text-anchor": "end" }, spell(tick)),
  ])),
  svg("g", {}, x.ticks.flatMap((tick) => [
    svg("path", { class: "grid", d: `M${x.at(tick)} ${bottom}v5` }),
    svg("text", { x: x.at(tick), y: bottom + 19, "text-anchor": "middle" }, duration(tick)),
  ])),
];

/**
 * The part of a step curve from a time on.
 * @param {Point[]} points
 * @param {number} start
 */
function since(points, start) {
  const before = points.filter((point) => point.seconds <= start).at(-1);
  return [...(before ? [{ seconds: start, cost: before.cost }] : []), ...points.filter((point) => point.seconds > start)];
}

/** @param {Curve} curve */
const lastOf = ({ steps }) => steps[steps.length - 1];

/** @param {Curve} curve */
const endOf = (curve) => Math.max(curve.seconds, lastOf(curve).seconds);

/** @param {Curve} curve */
const style = ({ colour }) => (colour === null ? "ink" : `colour-${colour}`);

/** @extends {Figure<Chart>} */
export class CostChart extends Figure {
  #recent = false;

  /** @param {Chart} chart */
  constructor(chart) {
    super(chart);
    this.addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLButtonElement)) return;
      this.#recent = target.value === "recent";
      this.draw();
    });
  }

  draw() {
    const { curves, islands, chosenIsland, bestKnown } = this.data;
    const first = Math.min(...curves.map((curve) => curve.steps[0].seconds));
    const end = Math.max(...curves.map(endOf), 0.001);
    const start = this.#recent ? Math.max(end / 2, Math.min(first, end * 0.9)) : 0;
    // Most of the improvement comes early, where a linear scale would squeeze it.
    const logarithmic = !this.#recent && first > 0 && end > 30 * first;
    /** @type {(value: string, label: string) => HTMLElement} */
    const choice = (value, label) => h("button", { type: "button", value, "aria-pressed": String(this.#recent === (value === "recent")) }, label);
    const chosen = chosenIsland !== null && chosenIsland in islands ? chosenIsland : null;
    patch(this, h("div", {},
      h("div", { class: "segments" }, choice("whole", "whole run"), choice("recent", "last half")),
      this.#plot(start, logarithmic ? first : start, end, logarithmic, chosen),
      h("p", { class: "legend" },
        curves.map((curve) => h("span", {}, h("i", { class: `key ${style(curve)}` }), curve.label)),
        chosen !== null
          ? h("span", {}, h("i", { class: `key colour-${chosen % colours}` }), `island ${chosen + 1}`)
          : islands.length > 0 && h("span", {}, islands.slice(0, 4).map((_, i) => h("i", { class: `key thin colour-${i}` })), `${islands.length} islands`),
        bestKnown !== null && h("span", {}, h("i", { class: "key known" }), "best known"),
        logarithmic && h("span", {}, "logarithmic time"))));
  }

  /**
   * @param {number} start The time from which steps are shown.
   * @param {number} origin The time at the left edge.
   * @param {number} end
   * @param {boolean} logarithmic
   * @param {?number} chosen The island that stands out.
   */
  #plot(start, origin, end, logarithmic, chosen) {
    const { curves, bestKnown } = this.data;
    const islands = this.data.islands.map((points) => since(points, start));
    const [width, height] = [this.clientWidth, this.clientHeight - 36];
    const costs = [...curves.map((curve) => since(curve.steps, start)), ...islands].flat().map((point) => point.cost);
    if (bestKnown !== null) costs.push(bestKnown);
    const [low, high] = [Math.min(...costs), Math.max(...costs)];
    const room = high - low > Math.abs(low) * 1e-9 ? (high - low) / 12 : Math.max(1, Math.abs(low) / 1000);
    const bottom = height - 26;
    const y = linearAxis(low - room, high + room, bottom, 14, 34);
    const left = 26 + 7.4 * Math.max(...y.ticks.map((tick) => number(tick).length), 1);
    const right = width - 24;
    const x = logarithmic ? logarithmicTimeAxis(origin, end, left, right) : linearAxis(origin, end, left, right, 72);

    /** @type {(points: Point[], until: number) => string} */
    const line = (points, until) =>
      points.map((p, i) => (i ? `H${x.at(p.seconds)}V${y.at(p.cost)}` : `M${x.at(p.seconds)} ${y.at(p.cost)}`)).join("") +
      (points.length ? `H${x.at(Math.max(until, start))}` : "");
    /** @type {(curve: Curve) => SVGElement} */
    const draw = (curve) => svg("g", { class: style(curve) },
      // Where its job had ended before the other, a dotted line keeps its cost in view.
      svg("path", { class: "ended", d: `M${x.at(Math.max(endOf(curve), start))} ${y.at(lastOf(curve).cost)}H${right}` }),
      svg("path", { class: "best", d: line(since(curve.steps, start), endOf(curve)) }),
      curve.steps.filter((step) => step.seconds >= start).map((step) =>
        svg("circle", { class: curve.colour === null && step.island >= 0 ? `colour-${step.island % colours}` : null, cx: x.at(step.seconds), cy: y.at(step.cost), r: 3 },
          svg("title", {}, `${number(step.cost)} at ${duration(step.seconds)}${step.island < 0 ? "" : `, by island ${step.island + 1}`}`))));
    /** @type {(island: number) => string} */
    const emphasis = (island) => (chosen === null ? "" : island === chosen ? " chosen" : " faint");
    const label = curves.map((curve) => `${curve.label}: from ${number(curve.steps[0].cost)} to ${number(lastOf(curve).cost)} in ${duration(endOf(curve))}`);
    return svg("svg", { width, height, role: "img", "aria-label": label.join(". ") },
      grid(x, y, { left, right, bottom }, number),
      bestKnown !== null && svg("path", { class: "known", d: `M${left} ${y.at(bestKnown)}H${right}` }),
      svg("g", {}, islands.map((points, island) => svg("path", { class: `island colour-${island % colours}${emphasis(island)}`, d: line(points, end) }))),
      curves.map(draw));
  }
}

customElements.define("cost-chart", CostChart);
