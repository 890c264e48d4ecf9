// The tables that more than one page shows.

import { h } from "../lib/dom.js";
import { badge, card, empty, gap, hrefWith, meter, name, pager, table, when } from "../lib/parts.js";
import { count, duration, missing, number, words } from "../lib/text.js";

/** @typedef {import("../lib/api.js").Job} Job */

/**
 * A card of jobs that can be filtered by state and paged.
 * @param {string} title
 * @param {import("../lib/api.js").Page<Job>} page
 * @param {?string} state
 */
export function jobsCard(title, page, state) {
  const filter = h("div", { class: "segments", role: "group", "aria-label": "Filter by state" },
    [null, "running", "queued", "done", "failed", "cancelled"].map((choice) =>
      h("a", { href: hrefWith({ state: choice, offset: null }), "aria-current": choice === state ? "true" : null }, choice ?? "all")));
  if (page.total === 0) {
    return card(title, filter, state
      ? empty(`No ${state} jobs`, "Choose another state above.")
      : empty("No jobs yet", "Submit one with ", h("code", {}, "myrmex solve FILE --nats URL"), "."));
  }
  return card(title, filter, table(title, [
    { title: "Instance", cell: nameCell, style: "name" },
    { title: "State", cell: (job) => [badge(job.state), job.state === "done" && h("small", { class: "minor" }, `stop: ${words(job.stop_reason)}`)] },
    { title: "Best cost", cell: (job) => number(job.cost), style: "number strong" },
    { title: "Gap", cell: (job) => gap(job.gap_pct), style: "number" },
    { title: "Clusters", cell: (job) => number(job.clusters || null), style: "number minor" },
    { title: "Islands", cell: (job) => number(job.islands || null), style: "number minor" },
    { title: "Seed", cell: (job) => job.seed, style: "number minor" },
    { title: "Time", cell: (job) => (job.seconds ? duration(job.seconds) : missing), style: "number minor" },
    { title: "Submitted", cell: (job) => when(job.submitted), style: "number minor" },
  ], page.items, (job) => job.id), pager(page));
}

/** @type {(job: Job) => import("../lib/dom.js").Child} */
const nameCell = (job) => [
  h("a", { href: `#/jobs/${job.id}` }, name(job.instance)),
  job.error && h("small", { class: "bad" }, name(job.error)),
];

/** @param {import("../lib/api.js").Campaign[]} campaigns */
export function campaignsTable(campaigns) {
  return table("Campaigns", [
    { title: "Name", cell: (c) => [h("a", { href: `#/campaigns/${c.id}` }, name(c.name)), h("small", {}, `${c.kind} of ${count(c.instances, "instance")}`)], style: "name" },
    { title: "State", cell: (c) => badge(c.state) },
    { title: "Runs", cell: (c) => h("span", { class: "gauge" }, meter(c.ended, c.runs, "Runs ended"), `${number(c.ended)} of ${number(c.runs)}`) },
    { title: "Failed", cell: (c) => h("span", { class: c.failed ? "bad" : null }, number(c.failed)), style: "number minor" },
    { title: "Best cost", cell: (c) => number(c.cost), style: "number strong minor" },
    { title: "Mean gap", cell: (c) => gap(c.gap_pct), style: "number" },
    { title: "Submitted", cell: (c) => when(c.submitted), style: "number minor" },
  ], campaigns, (c) => c.id);
}
