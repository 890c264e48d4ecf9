import { CostChart, islandSwatch } from "../figures/chart.js";
import { TourMap } from "../figures/map.js";
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { badge, callout, card, downloads, empty, gap, heading, meter, name, table, tile, tiles, when } from "../lib/parts.js";
import { compact, count, duration, excess, missing, number, percent, words } from "../lib/text.js";
import { starvation } from "./workers.js";

/** @typedef {import("../lib/api.js").JobDetail} JobDetail */
/** @typedef {{id: string, map: import("../lib/api.js").JobMap, cost: ?number, state: string, tour: number[]}} Drawing */

/**
 * The last job's map and tour, which are large: one is fetched once, and the
 * other when it has changed.
 * @type {?Drawing}
 */
let drawing = null;

/** @param {JobDetail} job */
async function drawingOf({ id, cost, state }) {
  const known = drawing?.id === id ? drawing : { id, map: await api.map(id), cost: null, state, tour: [] };
  const stale = cost !== null && known.map.x.length > 0 && (cost !== known.cost || state !== known.state);
  drawing = stale ? { ...known, ...(await api.tour(id)), state } : known;
  return drawing;
}

/**
 * @param {string} id
 * @returns {Promise<import("../lib/parts.js").View>}
 */
export async function jobPage(id) {
  const job = await api.job(id);
  const active = job.state === "queued" || job.state === "running";
  const [{ map, tour }, status] = await Promise.all([drawingOf(job), active ? api.status() : null]);
  const files = { Tour: "result.tour", JSON: "result.json", CSV: "result.csv", SVG: "plot.svg" };
  const drawn = map.x.length > 0;
  const top = [
    heading([name(job.instance), badge(job.state)], about(job, map), job.cost !== null && downloads(`jobs/${id}`, files)),
    job.error && callout("failure", h("strong", {}, "This job failed: "), name(job.error)),
  ];
  if (job.nodes === 0) return { title: job.instance, content: top }; // its file could not be read
  return {
    title: job.instance,
    content: [
      ...top,
      status && starvation(status),
      jobTiles(job, elapsed(job, job.state === "running" && Boolean(status?.coordinator && status.workers))),
      h("div", { class: drawn ? "job" : "job mapless" },
        drawn && card("Tour", h("span", { class: "hint" }, "Drag or arrow keys to pan, scroll to zoom"), new TourMap({ map, tour })),
        convergenceCard(job, active),
        job.history.length > 0 && improvementsCard(job),
        job.history.length > 0 && job.island_costs.length > 1 && islandsCard(job)),
      !drawn && h("p", { class: "hint" }, "There is no map: the instance has no coordinates, or too many nodes to draw."),
    ],
  };
}

/**
 * @param {JobDetail} job
 * @param {import("../lib/api.js").JobMap} map
 */
function about(job, map) {
  const facts = [
    job.nodes > 0 && `${count(job.clusters, "cluster")} · ${count(job.nodes, "node")}`,
    map.open && "open path",
    job.algorithm,
    job.islands > 0 && count(job.islands, "island") + (job.islands > 1 && job.topology ? ` (${job.topology})` : ""),
    `seed ${job.seed}`,
  ];
  return [
    `${facts.filter(Boolean).join(" · ")} · submitted `, when(job.submitted),
    job.campaign && " in a ", job.campaign && h("a", { href: `#/campaigns/${job.campaign}` }, "campaign"),
    h("br"), h("code", {}, job.id),
  ];
}

/** When a job's time was last seen to change. */
let clock = { id: "", seconds: 0, seen: 0 };

/**
 * A job's time is stored only between epochs, which can be long, so it is counted on here.
 * @param {JobDetail} job
 * @param {boolean} advancing
 */
function elapsed({ id, seconds, limits }, advancing) {
  if (!advancing || clock.id !== id || clock.seconds !== seconds) clock = { id, seconds, seen: performance.now() };
  return Math.max(seconds, Math.min(seconds + Math.floor((performance.now() - clock.seen) / 1000), limits.seconds || Infinity));
}

/**
 * @param {JobDetail} job
 * @param {number} seconds
 */
function jobTiles(job, seconds) {
  const { limits } = job;
  /** @type {(value: string, limit: number, text: string) => import("../lib/dom.js").Child} */
  const outOf = (value, limit, text) => [value, limit > 0 && h("small", {}, ` of ${text}`)];
  const speed = job.seconds > 0 ? `${compact(job.ants / job.seconds)} ants a second` : "";
  return tiles(
    tile("Best cost", h("span", { id: "cost" }, number(job.cost)), costNote(job)),
    recentGainTile(job),
    tile("Stalled iterations", outOf(number(job.stall), limits.stall, `Δ = ${number(limits.stall)}`),
      limits.stall > 0 ? meter(job.stall, limits.stall, "Iterations without a better tour") : "with no better tour"),
    tile("Iterations", outOf(number(job.iterations), limits.iterations, number(limits.iterations)), speed),
    tile("Time", outOf(duration(seconds), limits.seconds, duration(limits.seconds)),
      job.stop_reason ? `stop reason: ${words(job.stop_reason)}` : limits.seconds > 0 && meter(seconds, limits.seconds, "Time used")));
}

/** @param {JobDetail} job */
function costNote(job) {
  if (job.cost === null) return "no tour";
  if (job.gap_pct !== null) return [gap(job.gap_pct), ` gap to ${number(job.best_known)}`];
  if (job.limits.target !== null) return `target ${number(job.limits.target)}`;
  const saved = job.history.length > 1 ? excess(job.cost, job.history[0].cost) : null;
  return saved ? `${percent(-saved)} below the first tour` : null;
}

/**
 * Says whether the workers still earn anything.
 * @param {JobDetail} job
 */
function recentGainTile({ history, seconds }) {
  const last = history.at(-1);
  if (!last) return tile("Recent gain", missing);
  const before = history.filter((step) => step.seconds <= seconds / 2).at(-1) ?? history[0];
  const change = excess(last.cost, before.cost);
  return tile("Recent gain", percent(change && -change), `in the last ${duration(seconds / 2)}`);
}

/**
 * @param {JobDetail} job
 * @param {boolean} active
 */
function convergenceCard(job, active) {
  if (job.history.length > 0) return card("Convergence", null, new CostChart(job));
  return card("Convergence", null, active
    ? empty("No tour yet", "The curve begins with the first epoch's tours.")
    : empty("No tour", "The job ended before it had one."));
}

/** @type {(island: number) => import("../lib/dom.js").Child} */
const islandName = (island) => (island < 0 ? "the coordinator" : [islandSwatch(island), `island ${island + 1}`]);

/** @param {JobDetail} job */
function improvementsCard({ history }) {
  const steps = history.map((step, i) => ({ ...step, gain: i > 0 ? history[i - 1].cost - step.cost : null })).reverse();
  return card("Improvements", null, table("Improvements", [
    { title: "Found by", cell: (step) => islandName(step.island) },
    { title: "Time", cell: (step) => duration(step.seconds), style: "number" },
    { title: "Iteration", cell: (step) => number(step.iteration), style: "number minor" },
    { title: "Cost", cell: (step) => number(step.cost), style: "number strong" },
    { title: "Gain", cell: (step) => number(step.gain), style: "number" },
  ], steps, (step) => step.cost));
}

/** @param {JobDetail} job */
function islandsCard({ island_costs, history, cost: best }) {
  const islands = island_costs.map((cost, island) => ({ island, cost, found: history.filter((step) => step.island === island).length }));
  return card("Islands", null, table("Islands", [
    { title: "Island", cell: ({ island }) => islandName(island) },
    { title: "Improvements", cell: ({ found }) => h("span", { class: "gauge" }, meter(found, history.length, "Share of the improvements"), number(found)) },
    { title: "Cost", cell: ({ cost }) => number(cost), style: "number strong" },
    { title: "Above the best", cell: ({ cost }) => gap(cost === null || best === null ? null : excess(cost, best)), style: "number minor" },
  ], islands, ({ island }) => island));
}
