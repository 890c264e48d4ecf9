// Two jobs side by side. Until the second is chosen, the page lists the others.

import { CostChart } from "../figures/chart.js";
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { badge, card, empty, gap, heading, name } from "../lib/parts.js";
import { Listing, table } from "../lib/table.js";
import { compact, duration, excess, missing, number, percent, topologyNote, words } from "../lib/text.js";
import { jobsCard } from "./lists.js";

/** @typedef {import("../lib/api.js").JobDetail} JobDetail */
/** @typedef {import("../lib/parts.js").View} View */

const letters = ["A", "B"];

/**
 * @param {string[]} ids
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
export async function comparePage(ids, query) {
  const jobs = await Promise.all(ids.slice(0, 2).map(api.job));
  if (jobs.length < 2) return choosePage(jobs[0], query);
  const [a, b] = jobs;
  // Costs of different instances do not belong on one scale.
  const alike = a.instance_hash === b.instance_hash;
  return {
    title: "Compare",
    content: [
      heading("Two jobs compared", alike ? verdict(a, b) : "Their instances differ, so each curve has its own scale.",
        h("a", { class: "button", href: `#/compare/${a.id}` }, "Choose another job B")),
      h("div", { class: "compare" }, alike
        ? curvesCard("Convergence", jobs, jobs)
        : jobs.map((job, i) => curvesCard(`Convergence of ${letters[i]}`, [job], jobs))),
      factsCard(jobs),
    ],
  };
}

/**
 * @param {JobDetail} first
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
async function choosePage(first, query) {
  const [listing, state] = [new Listing(query), query.get("state")];
  const page = await api.jobs({ ...listing.request, state });
  return {
    title: "Compare",
    content: [
      heading(["Compare", name(first.instance)], `Seed ${first.seed}, cost ${number(first.cost)}. Choose the job to lay beside it.`),
      jobsCard("Jobs and runs", page, listing, state, first.id),
    ],
  };
}

/** @type {(a: JobDetail, b: JobDetail) => string} */
function verdict(a, b) {
  if (a.cost === null || b.cost === null) return "Not both have a tour.";
  if (a.cost === b.cost) return "Their best tours cost the same.";
  const [better, worse] = a.cost < b.cost ? letters : [...letters].reverse();
  const by = excess(Math.min(a.cost, b.cost), Math.max(a.cost, b.cost));
  return `${better}'s best tour costs ${by === null ? "" : `${percent(-by)} `}less than ${worse}'s.`;
}

/**
 * @param {string} title
 * @param {JobDetail[]} shown
 * @param {JobDetail[]} both
 */
function curvesCard(title, shown, both) {
  const curves = shown.filter((job) => job.history.length > 0).map((job) => {
    const i = both.indexOf(job);
    return { label: `${letters[i]}: seed ${job.seed}`, colour: i, steps: job.history, seconds: job.seconds };
  });
  if (curves.length === 0) return card(title, null, empty("No tour", "A curve begins with a job's first tour."));
  return card(title, null, new CostChart({ curves, islands: [], chosenIsland: null, bestKnown: shown[0].best_known }));
}

/** @param {JobDetail[]} jobs */
function factsCard(jobs) {
  /** @type {[string, (job: JobDetail) => import("../lib/dom.js").Child][]} */
  const facts = [
    ["Instance", (job) => h("a", { href: `#/jobs/${job.id}` }, name(job.instance))],
    ["State", (job) => [badge(job.state), job.stop_reason && h("small", { class: "minor" }, `stop: ${words(job.stop_reason)}`)]],
    ["Best cost", (job) => h("strong", {}, number(job.cost))],
    ["Gap", (job) => gap(job.gap_pct)],
    ["Best found at", ({ history }) => (history.length ? duration(history[history.length - 1].seconds) : missing)],
    ["Time", (job) => duration(job.seconds)],
    ["Iterations", (job) => number(job.iterations)],
    ["Ants", (job) => compact(job.ants)],
    ["Islands", (job) => number(job.islands || null) + topologyNote(job)],
    ["Algorithm", (job) => job.algorithm],
    ["Seed", (job) => job.seed],
  ];
  const columns = jobs.map((job, i) => ({ title: `Job ${letters[i]}`, style: "fact", cell: (/** @type {typeof facts[0]} */ [, value]) => value(job) }));
  return card("Settings and outcome", null,
    table("Settings and outcome", [{ title: "", cell: ([label]) => label, style: "label" }, ...columns], facts, ([label]) => label));
}
