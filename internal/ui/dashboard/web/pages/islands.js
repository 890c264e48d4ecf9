// Which island found what, in one job.

import { islandSwatch } from "../figures/chart.js";
import { h } from "../lib/dom.js";
import { card, gap, hrefWith, meter } from "../lib/parts.js";
import { table } from "../lib/table.js";
import { duration, excess, missing, number } from "../lib/text.js";

/** @typedef {import("../lib/api.js").JobDetail} JobDetail */

/** @type {(island: number) => import("../lib/dom.js").Leaf[]} */
const islandName = (island) => (island < 0 ? ["the coordinator"] : [islandSwatch(island), `island ${island + 1}`]);

/** @param {JobDetail} job */
const gains = ({ history }) => history.map((step, i) => ({ ...step, gain: i > 0 ? history[i - 1].cost - step.cost : null }));

/** @param {JobDetail} job */
export function improvementsCard(job) {
  return card("Improvements", null, table("Improvements", [
    { title: "Found by", cell: (step) => islandName(step.island) },
    { title: "Time", cell: (step) => duration(step.seconds), style: "number" },
    { title: "Iteration", cell: (step) => number(step.iteration), style: "number minor" },
    { title: "Cost", cell: (step) => number(step.cost), style: "number strong" },
    { title: "Gain", cell: (step) => number(step.gain), style: "number" },
  ], gains(job).reverse(), (step) => step.cost));
}

/**
 * @param {JobDetail} job
 * @param {?number} chosen The island whose curve stands out.
 */
export function islandsCard(job, chosen) {
  const steps = gains(job).slice(1);
  const whole = steps.reduce((sum, step) => sum + (step.gain ?? 0), 0);
  const finders = [...job.island_costs.keys(), ...(steps.some((step) => step.island < 0) ? [-1] : [])];
  const rows = finders.map((island) => {
    const own = steps.filter((step) => step.island === island);
    return { island, cost: job.island_costs[island] ?? null, own, gain: own.reduce((sum, step) => sum + (step.gain ?? 0), 0) };
  });
  /** @type {(island: number) => import("../lib/dom.js").Child} */
  const choice = (island) => (island < 0 || island >= job.island_histories.length ? islandName(island)
    : h("a", { href: hrefWith({ island: island === chosen ? null : String(island + 1) }), "aria-current": island === chosen ? "true" : null }, islandName(island)));
  return card("Islands", h("span", { class: "hint" }, "What each took off the best cost since the first tour. Choose one to see its curve"), table("Islands", [
    { title: "Island", cell: ({ island }) => choice(island), style: "island" },
    { title: "Share of the gain", cell: ({ gain }) => h("span", { class: "gauge" }, meter(gain, whole, "Share of the gain"), whole ? `${Math.round((100 * gain) / whole)}%` : missing) },
    { title: "Gain", cell: ({ gain }) => number(gain), style: "number minor" },
    { title: "Improvements", cell: ({ own }) => number(own.length), style: "number minor" },
    { title: "Last at", cell: ({ own }) => (own.length ? duration(own[own.length - 1].seconds) : missing), style: "number minor" },
    { title: "Its own cost", cell: ({ cost }) => number(cost), style: "number strong" },
    { title: "Above the best", cell: ({ cost }) => gap(cost === null || job.cost === null ? null : excess(cost, job.cost)), style: "number minor" },
  ], rows, ({ island }) => island));
}
