import { api } from "../lib/api.js";
import { h, svg } from "../lib/dom.js";
import { badge, card, downloads, empty, gap, heading, meter, name, pager, table, tile, tiles, when } from "../lib/parts.js";
import { count, duration, excess, missing, number, percent } from "../lib/text.js";
import { campaignsTable, jobsCard } from "./lists.js";
import { starvation } from "./workers.js";

/** @typedef {import("../lib/api.js").InstanceSummary} InstanceSummary */
/** @typedef {import("../lib/parts.js").View} View */

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function campaignsPage(query) {
  const page = await api.campaigns({ offset: query.get("offset") });
  const list = page.total === 0
    ? empty("No campaigns yet", "Start one with ", h("code", {}, "myrmex campaign FOLDER --seeds 5 --nats URL"), ".")
    : campaignsTable(page.items);
  return {
    title: "Campaigns",
    content: [heading("Campaigns", "Many instances or many seeds, solved together."), card("Newest first", null, list, pager(page))],
  };
}

/**
 * @param {string} id
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function campaignPage(id, query) {
  const state = query.get("state");
  const [campaign, instances, runs, status] = await Promise.all([
    api.campaign(id),
    api.instances(id, query.get("instances")),
    api.jobs({ campaign: id, state, offset: query.get("offset"), limit: "20" }),
    api.status(),
  ]);
  const about = [`A ${campaign.kind} of ${count(campaign.instances, "instance")} · submitted `, when(campaign.submitted), h("br"), h("code", {}, id)];
  return {
    title: campaign.name,
    content: [
      heading([name(campaign.name), badge(campaign.state)], about, downloads(`campaigns/${id}`, { CSV: "results.csv" })),
      campaign.ended < campaign.runs && starvation(status),
      tiles(
        tile("Runs ended", [number(campaign.ended), h("small", {}, ` of ${number(campaign.runs)}`)], meter(campaign.ended, campaign.runs, "Runs ended")),
        tile("Mean gap", gap(campaign.gap_pct), campaign.gap_pct === null ? "needs best-known costs" : "to the best known"),
        campaign.instances === 1 ? tile("Best cost", number(campaign.cost), "of any run") : tile("Instances", number(campaign.instances)),
        tile("Failed runs", h("span", { class: campaign.failed ? "bad" : null }, number(campaign.failed)))),
      instancesCard(instances),
      jobsCard("Runs", runs, state),
    ],
  };
}

/**
 * How far a cost lies above the instance's best-known cost, or else its best run.
 * @type {(summary: InstanceSummary, cost: ?number) => number}
 */
const above = (summary, cost) => excess(cost ?? 0, cost === null ? 0 : summary.best_known ?? summary.best ?? 0) ?? 0;

/** @param {import("../lib/api.js").Page<InstanceSummary>} page */
function instancesCard(page) {
  const low = Math.min(0, ...page.items.map((s) => above(s, s.best)));
  const high = Math.max(low + 0.01, 0, ...page.items.map((s) => above(s, s.worst)));
  const key = h("span", { class: "hint" }, "A dot is a seed; the line is the best-known cost, or else the best run");
  return card("By instance", key, table("By instance", [
    { title: "Instance", cell: (s) => [name(s.instance), s.failed > 0 && h("small", { class: "bad" }, `${number(s.failed)} failed`)], style: "name" },
    { title: "Runs", cell: (s) => `${s.finished} of ${s.runs}`, style: "number minor" },
    { title: "Best known", cell: (s) => number(s.best_known), style: "number minor" },
    { title: "Best", cell: (s) => number(s.best), style: "number strong" },
    { title: "Mean", cell: (s) => number(s.mean !== null && Math.abs(s.mean) > 1000 ? Math.round(s.mean) : s.mean), style: "number minor" },
    { title: "Mean gap", cell: (s) => gap(s.gap_pct), style: "number" },
    { title: "Hits", cell: (s) => (s.finished ? number(s.hits) : missing), style: "number minor" },
    { title: "Mean time", cell: (s) => (s.finished ? duration(s.mean_seconds) : missing), style: "number minor" },
    { title: `Spread, ${percent(low)} to ${percent(high)}`, cell: (s) => s.finished > 0 && spread(s, low, high), style: "spread" },
  ], page.items, (s) => s.instance), pager(page, "instances"));
}

/**
 * Draws each seed's cost on a scale that all rows share. Equal costs make a larger dot.
 * @param {InstanceSummary} summary
 * @param {number} low
 * @param {number} high
 */
function spread(summary, low, high) {
  /** @type {(percentage: number) => string} */
  const x = (percentage) => `${4 + (92 * (percentage - low)) / (high - low)}%`;
  /** @type {Map<number, string[]>} */
  const seedsByCost = new Map();
  for (const { seed, cost } of summary.seeds) seedsByCost.set(cost, [...(seedsByCost.get(cost) ?? []), seed]);
  return svg("svg", { role: "img", "aria-label": `From ${number(summary.best)} to ${number(summary.worst)}` },
    svg("line", { class: "track", x1: x(low), x2: x(high), y1: 12, y2: 12 }),
    svg("line", { class: "zero", x1: x(0), x2: x(0), y1: 0, y2: 24 }),
    [...seedsByCost].map(([cost, seeds]) =>
      svg("circle", { class: above(summary, cost) <= 0 ? "hit" : "miss", cx: x(above(summary, cost)), cy: 12, r: Math.min(9, 2.5 + 1.5 * Math.sqrt(seeds.length)) },
        svg("title", {}, `${number(cost)}: seed ${seeds.join(", ")}`))));
}
