// The mean gap against time, for each setting of a campaign.

import { Figure, h, patch, svg } from "../lib/dom.js";
import { duration, percent } from "../lib/text.js";
import { colours, grid, logarithmicTimeAxis } from "./chart.js";

/** @type {(index: number) => import("../lib/dom.js").Attributes} */
const lineOf = (index) => ({ class: `setting colour-${index % colours}`, "stroke-dasharray": ["none", "9 5", "2 5"][index % 3] });

/** @type {(index: number) => SVGElement} */
export const settingKey = (index) => svg("svg", { class: "setting-key", "aria-hidden": "true" }, svg("path", { ...lineOf(index), stroke: "currentColor", d: "M0 4H30" }));

/** @extends {Figure<import("../lib/api.js").Report>} */
export class GapChart extends Figure {
  draw() {
    const [{ settings, scale }, width, height] = [this.data, this.clientWidth, this.clientHeight];
    const box = { left: 66, right: width - 24, top: 20, bottom: height - 32 };
    const x = logarithmicTimeAxis(scale.from_seconds, scale.to_seconds, box.left, box.right);
    const y = {
      at: (/** @type {number} */ gap) => box.bottom + ((Math.asinh(gap / scale.linear_pct) - scale.low) / (scale.high - scale.low)) * (box.top - box.bottom),
      ticks: scale.ticks_pct,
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
