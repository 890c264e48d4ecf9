// The tables that more than one page shows.

import { h } from "../lib/dom.js";
import { campaignBadge, card, empty, gap, hrefWith, jobBadge, meter, name, when } from "../lib/parts.js";
import { pager, searchBox, table } from "../lib/table.js";
import { count, duration, missing, number, words } from "../lib/text.js";

/** @typedef {import("../lib/api.js").Job} Job */
/** @typedef {import("../lib/table.js").Listing} Listing */

/** @type {(listing: Listing) => ?HTMLElement} */
export const noMatch = ({ search }) => (search ? empty("Nothing found", "Nothing here mentions “", name(search), "”.") : null);

/**
 * A card of jobs that can be searched, sorted, filtered by state and paged.
 * @param {string} title
 * @param {import("../lib/api.js").Page<Job>} page
 * @param {Listing} listing
 * @param {?string} state
 * @param {string} [compared] The id of a job, to which a click on another adds the second for a comparison.
 */
export function jobsCard(title, page, listing, state, compared) {
  const controls = [
    searchBox(title, listing),
    h("div", { class: "segments", role: "group", "aria-label": "Filter by state" },
      [null, "running", "queued", "done", "failed", "cancelled"].map((choice) =>
        h("a", { href: hrefWith({ state: choice, offset: null }), "aria-current": choice === state ? "true" : null }, choice ?? "all"))),
  ];
  if (page.total === 0) {
    return card(title, controls, noMatch(listing) ?? (state
      ? empty(`No ${state} jobs`, "Choose another state above.")
      : empty("No jobs yet", "Submit one with ", h("code", {}, "myrmex solve FILE --nats URL"), ".")));
  }
  /** @type {(job: Job) => import("../lib/dom.js").Child} */
  const nameCell = (job) => [
    job.id === compared ? name(job.name) : h("a", { href: `${compared ? `#/compare/${compared}` : "#/jobs"}/${job.id}` }, name(job.name)),
    job.error && h("small", { class: "bad" }, name(job.error)),
    job.waiting && h("small", {}, "waiting: ", name(job.waiting)),
  ];
  return card(title, controls, table(title, [
    { title: "Name", sort: "name", cell: nameCell, style: "name" },
    { title: "State", sort: "state", cell: (job) => [jobBadge(job), job.state === "done" && !job.unsearched && h("small", { class: "minor" }, `stop: ${words(job.stop_reason)}`)] },
    { title: "Best cost", sort: "cost", cell: (job) => number(job.cost), style: "number strong" },
    { title: "Gap", sort: "gap_pct", cell: (job) => gap(job.gap_pct), style: "number" },
    { title: "Clusters", sort: "clusters", cell: (job) => number(job.clusters || null), style: "number minor" },
    { title: "Islands", sort: "islands", cell: (job) => number(job.islands || null), style: "number minor" },
    { title: "Seed", sort: "seed", cell: (job) => job.seed, style: "number minor" },
    { title: "Time", sort: "seconds", cell: (job) => (job.seconds ? duration(job.seconds) : missing), style: "number minor" },
    { title: "Submitted", sort: "submitted", cell: (job) => when(job.submitted), style: "number minor" },
  ], page.items, (job) => job.id, listing), pager(page, listing));
}

/** @param {import("../lib/api.js").Campaign} campaign */
export function runsMeter({ ended, runs, failed }) {
  const bar = meter(ended, runs, "Runs ended");
  bar.classList.toggle("bad", failed > 0 && failed === ended);
  return bar;
}

/**
 * @param {import("../lib/api.js").Campaign[]} campaigns
 * @param {Listing} [listing]
 */
export function campaignsTable(campaigns, listing) {
  return table("Campaigns", [
    { title: "Name", sort: "name", cell: (c) => [h("a", { href: `#/campaigns/${c.id}` }, name(c.name)), h("small", {}, `${c.kind} of ${count(c.instances, "instance")}`)], style: "name" },
    { title: "State", sort: "state", cell: (c) => campaignBadge(c) },
    { title: "Runs", sort: "runs", cell: (c) => h("span", { class: "gauge" }, runsMeter(c), `${number(c.ended)} of ${number(c.runs)}`) },
    { title: "Failed", sort: "failed", cell: (c) => h("span", { class: c.failed ? "bad" : null }, number(c.failed)), style: "number minor" },
    { title: "Best run", sort: "cost", cell: (c) => number(c.cost), style: "number strong minor" },
    { title: "Mean gap", sort: "gap_pct", cell: (c) => gap(c.gap_pct), style: "number" },
    { title: "Submitted", sort: "submitted", cell: (c) => when(c.submitted), style: "number minor" },
  ], campaigns, (c) => c.id, listing);
}
