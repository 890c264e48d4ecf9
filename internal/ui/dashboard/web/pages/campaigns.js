import { api, isActive } from "../lib/api.js";
import { cancelButton } from "../lib/cancel.js";
import { h, svg } from "../lib/dom.js";
import { callout, campaignBadge, card, downloads, empty, gap, heading, name, tile, tiles, when } from "../lib/parts.js";
import { Listing, pager, searchBox, table } from "../lib/table.js";
import { count, duration, excess, missing, number, percent, probability } from "../lib/text.js";
import { drawingOf, mapCard, resultFiles } from "./drawing.js";
import { campaignsTable, jobsCard, noMatch, runsMeter } from "./lists.js";
import { reportCards } from "./report.js";
import { routesCard } from "./vehicles.js";
import { starvation } from "./workers.js";

/** @typedef {import("../lib/api.js").Campaign} Campaign */
/** @typedef {import("../lib/api.js").InstanceSummary} InstanceSummary */
/** @typedef {import("../lib/parts.js").View} View */

/**
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function campaignsPage(query) {
  const listing = new Listing(query);
  const page = await api.campaigns(listing.request);
  const list = page.total === 0
    ? noMatch(listing) ?? empty("No campaigns yet", "Start one with ", h("code", {}, "myrmex campaign FOLDER --seeds 5 --nats URL"), ".")
    : campaignsTable(page.items, listing);
  return {
    title: "Campaigns",
    content: [heading("Campaigns", "Many instances or many seeds, solved together."), card("Campaigns and portfolios", searchBox("campaigns", listing), list, pager(page, listing))],
  };
}

/**
 * @param {string} id
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function campaignPage(id, query) {
  const [path, state] = [`campaigns/${id}`, query.get("state")];
  const [runListing, instanceListing] = [new Listing(query), new Listing(query, "instance_")];
  const [campaign, instances, runs, status] = await Promise.all([
    api.campaign(id),
    api.instances(id, instanceListing.request),
    api.jobs({ ...runListing.request, campaign: id, state }),
    api.status(),
  ]);
  const [combined, report] = await Promise.all([combinedTour(campaign), campaign.kind === "campaign" ? api.report(id) : null]);
  const about = [`A ${campaign.kind} of ${count(campaign.instances, "instance")}${campaign.settings > 1 ? ` and ${campaign.settings} settings` : ""} · submitted `, when(campaign.submitted), h("br"), h("code", {}, id)];
  return {
    title: campaign.name,
    content: [
      heading([name(campaign.name), campaignBadge(campaign)], about,
        downloads(path, combined ? { ...resultFiles, Runs: "results.csv" } : { CSV: "results.csv" }), cancelButton(path, campaign)),
      campaign.failed >= campaign.runs && callout("failure", h("strong", {}, "Every run failed. "), "The list of runs gives each one's reason."),
      campaign.ended < campaign.runs && starvation(status),
      tiles(
        tile("Runs ended", [number(campaign.ended), h("small", {}, ` of ${number(campaign.runs)}`)], runsMeter(campaign)),
        tile("Mean gap", gap(campaign.gap_pct), campaign.gap_pct === null ? "needs best-known costs" : `to the best known${campaign.settings > 1 ? ", over all settings" : ""}`),
        campaign.instances === 1 ? tile("Best run", number(campaign.cost)) : tile("Instances", number(campaign.instances)),
        ...(campaign.kind === "portfolio" ? [combinedTile(campaign, combined?.route?.cost ?? null)] : []),
        tile("Failed runs", h("span", { class: campaign.failed ? "bad" : null }, number(campaign.failed)))),
      combined && mapCard("Combined tour", combined),
      combined && routesCard(combined),
      ...(report ? reportCards(path, report) : []),
      instancesCard(instances, instanceListing, campaign.settings > 1),
      jobsCard("Runs", runs, runListing, state),
    ],
  };
}

/** @param {Campaign} campaign */
async function combinedTour({ id, kind, state }) {
  if (kind !== "portfolio" || isActive(state)) return null;
  const [best] = (await api.jobs({ campaign: id, sort: "cost", limit: "1" })).items;
  return best && best.cost !== null && best.state !== "failed" ? drawingOf(`campaigns/${id}`, best.id, state) : null;
}

/**
 * @param {Campaign} campaign
 * @param {?number} combined
 */
function combinedTile({ cost, ended, runs }, combined) {
  const change = combined === null || cost === null ? null : excess(combined, cost);
  const note = combined === null ? (ended < runs ? "when all runs have ended" : "no tour") : change ? `${percent(-change)} below the best run` : "the best run's tour";
  return tile("Combined tour", h("span", { id: "combined" }, number(combined)), note);
}

/**
 * How far a cost lies above the instance's best-known cost, or else its best run.
 * @type {(summary: InstanceSummary, cost: ?number) => number}
 */
const above = (summary, cost) => (cost === null ? 0 : excess(cost, summary.best_known ?? summary.lowest ?? 0) ?? 0);

/**
 * @param {import("../lib/api.js").Page<InstanceSummary>} page
 * @param {Listing} listing
 * @param {boolean} varied Whether the campaign has several settings.
 */
function instancesCard(page, listing, varied) {
  /** @type {(value: ?number, summary: InstanceSummary) => string} */
  const rounded = (value, { best }) => number(value !== null && Number.isInteger(best) && Math.abs(best ?? 0) > 1000 ? Math.round(value) : value);
  const low = Math.min(0, ...page.items.map((s) => above(s, s.best)));
  const high = Math.max(low + 0.01, 0, ...page.items.map((s) => above(s, s.worst)));
  const key = h("span", { class: "hint" }, "A dot is a seed; the line is the best-known cost, or else the best run");
  return card("By instance", [key, (page.total > 1 || listing.search) && searchBox("instances", listing)], (page.total === 0 && noMatch(listing)) || table("By instance", [
    { title: "Instance", sort: "instance", cell: (s) => [name(s.instance), varied && h("small", {}, name(s.setting)), s.failed > 0 && h("small", { class: "bad" }, `${number(s.failed)} failed`)], style: "name" },
    { title: "Runs", sort: "finished", cell: (s) => `${s.finished} of ${s.runs}`, style: "number minor" },
    { title: "Best known", sort: "best_known", cell: (s) => number(s.best_known), style: "number minor" },
    { title: "Best", sort: "best", cell: (s) => number(s.best), style: "number strong" },
    { title: "Mean", sort: "mean", cell: (s) => rounded(s.mean, s), style: "number minor" },
    { title: "Deviation", sort: "deviation", cell: (s) => rounded(s.deviation, s), style: "number minor" },
    { title: "Mean gap", sort: "gap_pct", cell: (s) => gap(s.gap_pct), style: "number" },
    { title: "Hits", sort: "hits", cell: (s) => (s.finished ? number(s.hits) : missing), style: "number minor" },
    { title: "Mean time", sort: "mean_seconds", cell: (s) => (s.finished ? duration(s.mean_seconds) : missing), style: "number minor" },
    ...(varied ? [{ title: "p", sort: "p", cell: (/** @type {InstanceSummary} */ s) => probability(s.p), style: "number minor" }] : []),
    { title: page.items.some((s) => s.finished) ? `Spread, ${percent(low)} to ${percent(high)}` : "Spread", cell: (s) => s.finished > 0 && spread(s, low, high), style: "spread" },
  ], page.items, (s) => `${s.instance} ${s.setting}`, listing), pager(page, listing));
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
