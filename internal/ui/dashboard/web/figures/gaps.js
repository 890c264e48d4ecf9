// The mean gap against time, for each setting of a campaign.

import { Figure, h, patch, svg } from "../lib/dom.js";
import { duration, percent } from "../lib/text.js";
import { colours, grid, logarithmicTimeAxis } from "./chart.js";

/** @typedef {import("../lib/api.js").Setting} Setting */

const gapTicks = [-10, -3, -1, -0.3, -0.1, 0, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 10_000];

/**
 * Spaces gaps logarithmically, but evenly around zero, which they may reach or pass.
 * @type {(gap: number) => number}
 */
const stretched = (gap) => Math.asinh(gap / 0.05);

/** @type {(index: number) => import("../lib/dom.js").Attributes} */
const lineOf = (index) => ({ class: `setting colour-${index % colours}`, "stroke-dasharray": ["none", "9 5", "2 4"][index % 3] });

/** @type {(index: number) => SVGElement} */
export const settingKey = (index) => svg("svg", { class: "setting-key", "aria-hidden": "true" }, svg("path", { ...lineOf(index), stroke: "currentColor", d: "M0 4H30" }));

/** @extends {Figure<Setting[]>} */
export class GapChart extends Figure {
  draw() {
    const [settings, width, height] = [this.data, this.clientWidth, this.clientHeight];
    const points = settings.flatMap((setting) => setting.curve);
    const [gaps, times] = [points.map((p) => stretched(p.gap_pct)), points.map((p) => p.seconds)];
    const [low, high, end] = [Math.min(0, ...gaps), 1.03 * Math.max(stretched(0.1), ...gaps), Math.max(0.001, ...times)];
    const box = { left: 66, right: width - 24, top: 20, bottom: height - 32 };
    const x = logarithmicTimeAxis(Math.min(Math.min(...times) / 1.2, end / 10), 1.2 * end, box.left, box.right);
    const y = {
      at: (/** @type {number} */ gap) => box.bottom - 8 + ((stretched(gap) - low) / (high - low)) * (box.top - box.bottom + 8),
      ticks: gapTicks.filter((tick) => stretched(tick) >= low && stretched(tick) <= high),
    };
    const endings = settings.map(({ name, curve }) => curve.slice(-1).map((last) => `${name}: ${percent(last.gap_pct)} after ${duration(last.seconds)}`).join(""));
    patch(this, h("div", {}, svg("svg", { width, height, role: "img", "aria-label": endings.join(". ") },
      grid(x, y, box, (tick) => `${tick}%`),
      settings.map(({ curve }, i) => svg("g", { class: `colour-${i % colours}` },
        svg("title", {}, endings[i]),
        svg("path", { ...lineOf(i), d: curve.map((p, j) => `${j ? "L" : "M"}${x.at(p.seconds)} ${y.at(p.gap_pct)}`).join("") }),
        curve.slice(-1).map((last) => svg("circle", { cx: x.at(last.seconds), cy: y.at(last.gap_pct), r: 5 })))))));
  }
}

customElements.define("gap-chart", GapChart);
