// Two jobs side by side. Until the second is chosen, the page lists the others.

import { CostChart } from "../figures/chart.js";
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { badge, card, empty, gap, heading, name } from "../lib/parts.js";
import { Listing, table } from "../lib/table.js";
import { compact, count, duration, excess, missing, number, percent, topologyNote, words } from "../lib/text.js";
import { jobsCard } from "./lists.js";

/** @typedef {import("../lib/api.js").JobDetail} JobDetail */
/** @typedef {import("../lib/parts.js").View} View */
/** @typedef {[label: string, value: (job: JobDetail) => import("../lib/dom.js").Child]} Fact */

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
      settingsCard(a, b),
      outcomeCard(jobs),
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
      heading(["Compare", name(first.name)], `Seed ${first.seed}, cost ${number(first.cost)}. Choose the job to lay beside it.`),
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

/** @type {(job: JobDetail, setting: string) => string} */
function settingText({ settings }, setting) {
  const value = settings[setting];
  if (value === undefined) return "default";
  if (typeof value === "boolean") return value ? "yes" : "no";
  return setting === "time_limit" ? `${value} s` : [value].flat().join(", ");
}

/**
 * The seed, the release and each setting that either job chose; those that differ come first.
 * @param {JobDetail} a
 * @param {JobDetail} b
 */
function settingsCard(a, b) {
  /** @typedef {[label: string, text: (job: JobDetail) => string]} Setting */
  /** @type {Setting[]} */
  const chosen = Object.keys({ ...a.settings, ...b.settings }).sort()
    .map((setting) => [`--${setting.replaceAll("_", "-")}`, (job) => settingText(job, setting)]);
  /** @type {Setting[]} */
  const all = [...chosen, ["--seed", (job) => String(job.seed)], ["Release", (job) => job.release || "unknown"]];
  const differing = all.filter(([, text]) => text(a) !== text(b));
  /** @type {Fact[]} */
  const marked = differing.map(([label, text]) => [label, (job) => h("mark", {}, name(text(job)))]);
  /** @type {Fact[]} */
  const alike = all.filter((setting) => !differing.includes(setting)).map(([label, text]) => [label, (job) => name(text(job))]);
  const summary = differing.length > 0 ? count(differing.length, "difference") : "No difference";
  return factsCard("Settings", h("span", { class: "hint" }, summary), [...marked, ...alike], [a, b]);
}

/** @param {JobDetail[]} jobs */
function outcomeCard(jobs) {
  /** @type {Fact[]} */
  const facts = [
    ["Job", (job) => h("a", { href: `#/jobs/${job.id}` }, name(job.name))],
    ["State", (job) => [badge(job.state), job.stop_reason && h("small", { class: "minor" }, `stop: ${words(job.stop_reason)}`)]],
    ["Best cost", (job) => h("strong", {}, number(job.cost))],
    ["Gap", (job) => gap(job.gap_pct)],
    ["Best found at", ({ history }) => (history.length ? duration(history[history.length - 1].seconds) : missing)],
    ["Time", (job) => duration(job.seconds)],
    ["Iterations", (job) => number(job.iterations)],
    ["Ants", (job) => compact(job.ants)],
    ["Islands", (job) => number(job.islands || null) + topologyNote(job)],
    ["Algorithm", (job) => job.algorithm],
  ];
  return factsCard("Outcome", null, facts, jobs);
}

/** @type {(title: string, aside: import("../lib/dom.js").Child, facts: Fact[], jobs: JobDetail[]) => HTMLElement} */
function factsCard(title, aside, facts, jobs) {
  const columns = jobs.map((job, i) => ({ title: `Job ${letters[i]}`, style: "fact", cell: (/** @type {Fact} */ [, value]) => value(job) }));
  return card(title, aside, table(title, [{ title: "", cell: ([label]) => label, style: "label" }, ...columns], facts, ([label]) => label));
}
