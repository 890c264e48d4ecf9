import { CostChart } from "../figures/chart.js";
import { api, isActive } from "../lib/api.js";
import { cancelButton } from "../lib/cancel.js";
import { h } from "../lib/dom.js";
import { callout, card, downloads, empty, gap, heading, jobBadge, meter, name, tile, tiles, when } from "../lib/parts.js";
import { compact, count, duration, excess, missing, number, percent, topologyNote, words } from "../lib/text.js";
import { drawingOf, mapCard, resultFiles } from "./drawing.js";
import { improvementsCard, islandsCard } from "./islands.js";
import { routesCard } from "./vehicles.js";
import { starvation } from "./workers.js";

/** @typedef {import("../lib/api.js").JobDetail} JobDetail */

/**
 * @param {string} id
 * @param {URLSearchParams} query
 * @returns {Promise<import("../lib/parts.js").View>}
 */
export async function jobPage(id, query) {
  const [job, path] = [await api.job(id), `jobs/${id}`];
  const active = isActive(job.state);
  const version = job.cost === null ? null : `${job.cost} ${job.state}`;
  const [drawing, status] = await Promise.all([drawingOf(path, id, version), active ? api.status() : null]);
  const top = [
    heading([name(job.name), jobBadge(job)], about(job, drawing.map),
      job.cost !== null && [downloads(path, resultFiles), h("a", { class: "button", href: `#/compare/${id}` }, "Compare…")],
      cancelButton(path, job)),
    job.error && callout("failure", h("strong", {}, "This job failed: "), name(job.error), job.cost !== null && ". Its best tour until then is kept."),
    job.unsearched && callout("warning", h("strong", {}, "The time ran out before any search. "), "This tour is only a rough first one: give the job more time."),
  ];
  if (job.nodes === 0) return { title: job.name, content: top }; // its file could not be read
  const map = mapCard("Tour", drawing);
  const chosenIsland = query.has("island") ? Number(query.get("island")) - 1 : null;
  return {
    title: job.name,
    content: [
      ...top,
      job.waiting ? callout("warning", h("strong", {}, "Waiting: "), name(job.waiting)) : status && starvation(status),
      jobTiles(job, elapsed(job, job.state === "running" && Boolean(status?.coordinator && status.workers))),
      h("div", { class: map ? "job" : "job mapless" },
        map,
        convergenceCard(job, active, chosenIsland),
        job.history.length > 0 && improvementsCard(job),
        routesCard(drawing),
        job.history.length > 0 && job.island_costs.length > 1 && islandsCard(job, chosenIsland)),
      !map && h("p", { class: "hint" }, "There is no map: the instance has no coordinates, or too many nodes to draw."),
    ],
  };
}

/**
 * @param {JobDetail} job
 * @param {import("../lib/api.js").JobMap} map
 */
function about(job, map) {
  const facts = [
    job.instance !== job.name && job.instance,
    map.ends.length > 0 ? count(map.ends.length, "stroke") : job.nodes > 0 && `${count(job.clusters, "cluster")} · ${count(job.nodes, "node")}`,
    map.open && "open path",
    job.algorithm,
    job.islands > 0 && count(job.islands, "island") + topologyNote(job),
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
    tile("Stalled iterations", outOf(number(job.stall), limits.stall, number(limits.stall)),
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
 * @param {?number} chosenIsland
 */
function convergenceCard(job, active, chosenIsland) {
  const curves = [{ label: "best of all", colour: null, steps: job.history, seconds: job.seconds }];
  const islands = job.islands > 1 ? job.island_histories : [];
  if (job.history.length > 0) return card("Convergence", null, new CostChart({ curves, islands, chosenIsland, bestKnown: job.best_known }));
  return card("Convergence", null, active
    ? empty("No tour yet", "The curve begins with the first epoch's tours.")
    : empty("No tour", "The job ended before it had one."));
}
