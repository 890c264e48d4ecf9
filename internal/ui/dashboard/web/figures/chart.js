// The convergence of a job: the global best and each island against time.

import { Figure, h, patch, svg } from "../lib/dom.js";
import { duration, number } from "../lib/text.js";

/** @typedef {import("../lib/api.js").JobDetail} JobDetail */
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
function logarithmicTimeAxis(low, high, from, to) {
  /** @type {(value: number) => number} */
  const at = (value) => from + (Math.log(Math.max(value, low) / low) / Math.log(high / low)) * (to - from);
  const roomy = at(3 * low) - from > 56;
  const ticks = roomy ? [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 120, 600, 1800] : [0.001, 0.01, 0.1, 1, 10, 60, 600];
  return { at, ticks: [...ticks, 7200, 86400].filter((tick) => tick >= low && tick <= high) };
}

/**
 * The part of a step curve from a time on.
 * @param {Point[]} points
 * @param {number} start
 */
function since(points, start) {
  const before = points.filter((point) => point.seconds <= start).at(-1);
  return [...(before ? [{ seconds: start, cost: before.cost }] : []), ...points.filter((point) => point.seconds > start)];
}

/** @extends {Figure<JobDetail>} */
export class CostChart extends Figure {
  #recent = false;

  /** @param {JobDetail} job */
  constructor(job) {
    super(job);
    this.addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLButtonElement)) return;
      this.#recent = target.value === "recent";
      this.draw();
    });
  }

  draw() {
    const job = this.data;
    const first = job.history[0].seconds;
    const end = Math.max(job.seconds, job.history[job.history.length - 1].seconds, 0.001);
    const start = this.#recent ? Math.max(end / 2, Math.min(first, end * 0.9)) : 0;
    // Most of the improvement comes early, where a linear scale would squeeze it.
    const logarithmic = !this.#recent && first > 0 && end > 30 * first;
    const islands = (job.islands > 1 ? job.island_histories : []).map((curve) => since(curve, start));
    /** @type {(value: string, label: string) => HTMLElement} */
    const choice = (value, label) => h("button", { type: "button", value, "aria-pressed": String(this.#recent === (value === "recent")) }, label);
    patch(this, h("div", {},
      h("div", { class: "segments" }, choice("whole", "whole run"), choice("recent", "last half")),
      this.#plot(since(job.history, start), islands, logarithmic ? first : start, end, logarithmic),
      h("p", { class: "legend" },
        h("span", {}, h("i", { class: "key best" }), "global best"),
        islands.length > 0 && h("span", {}, islands.slice(0, 4).map((_, i) => h("i", { class: `key thin colour-${i}` })),
          islands.length < job.islands ? `the first ${islands.length} islands` : "islands"),
        job.best_known !== null && h("span", {}, h("i", { class: "key known" }), "best known"),
        logarithmic && h("span", {}, "logarithmic time"))));
  }

  /**
   * @param {Point[]} best
   * @param {Point[][]} islands
   * @param {number} start
   * @param {number} end
   * @param {boolean} logarithmic
   */
  #plot(best, islands, start, end, logarithmic) {
    const { best_known, history, cost } = this.data;
    const [width, height] = [this.clientWidth, this.clientHeight - 36];
    const costs = [best, ...islands].flat().map((point) => point.cost);
    if (best_known !== null) costs.push(best_known);
    const [low, high] = [Math.min(...costs), Math.max(...costs)];
    const room = high - low > Math.abs(low) * 1e-9 ? (high - low) / 12 : Math.max(1, Math.abs(low) / 1000);
    const bottom = height - 26;
    const y = linearAxis(low - room, high + room, bottom, 14, 34);
    const left = 26 + 7.4 * Math.max(...y.ticks.map((tick) => number(tick).length), 1);
    const right = width - 24;
    const x = logarithmic ? logarithmicTimeAxis(start, end, left, right) : linearAxis(start, end, left, right, 72);

    /** @type {(points: Point[]) => string} */
    const steps = (points) =>
      points.map((p, i) => (i ? `H${x.at(p.seconds)}V${y.at(p.cost)}` : `M${x.at(p.seconds)} ${y.at(p.cost)}`)).join("") + (points.length ? `H${right}` : "");
    const label = `The best cost fell from ${number(history[0].cost)} to ${number(cost)} in ${duration(end)}`;
    return svg("svg", { width, height, role: "img", "aria-label": label },
      svg("g", {}, y.ticks.flatMap((tick) => [
        svg("path", { class: "grid", d: `M${left} ${y.at(tick)}H${right}` }),
        svg("text", { x: left - 10, y: y.at(tick) + 4, "text-anchor": "end" }, number(tick)),
      ])),
      svg("g", {}, x.ticks.flatMap((tick) => [
        svg("path", { class: "grid", d: `M${x.at(tick)} ${bottom}v5` }),
        svg("text", { x: x.at(tick), y: bottom + 19, "text-anchor": "middle" }, duration(tick)),
      ])),
      best_known !== null && svg("path", { class: "known", d: `M${left} ${y.at(best_known)}H${right}` }),
      svg("g", {}, islands.map((curve, island) => svg("path", { class: `island colour-${island % colours}`, d: steps(curve) }))),
      svg("path", { class: "best", d: steps(best) }),
      svg("g", {}, history.filter((step) => step.seconds >= start).map((step) =>
        svg("circle", { class: step.island < 0 ? "" : `colour-${step.island % colours}`, cx: x.at(step.seconds), cy: y.at(step.cost), r: 3 },
          svg("title", {}, `${number(step.cost)} at ${duration(step.seconds)}${step.island < 0 ? "" : `, by island ${step.island + 1}`}`)))));
  }
}

customElements.define("cost-chart", CostChart);
