// The JSON API, as /api/openapi.json describes it.

import { authorization, logOut } from "./login.js";

/**
 * @template T
 * @typedef {{items: T[], total: number, offset: number, limit: number}} Page
 */

/** @typedef {"queued" | "running" | "done" | "cancelled" | "failed"} State */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string} name
 * @property {string} instance
 * @property {number} nodes
 * @property {number} clusters
 * @property {string} campaign
 * @property {State} state
 * @property {string} error
 * @property {string} stop_reason
 * @property {string} algorithm
 * @property {string} seed
 * @property {number} islands
 * @property {string} submitted
 * @property {number} seconds
 * @property {number} iterations
 * @property {?number} cost
 * @property {?number} best_known
 * @property {?number} gap_pct
 * @property {boolean} cancelling
 * @property {boolean} unsearched
 * @property {string} waiting
 */

/** @typedef {{seconds: number, iteration: number, cost: number, island: number}} Improvement */
/** @typedef {{stall: number, iterations: number, seconds: number, target: ?number}} Limits */

/**
 * @typedef {Job & {
 *   instance_hash: string, topology: string, ants: number, stall: number, limits: Limits,
 *   island_costs: (?number)[], history: Improvement[], island_histories: Improvement[][],
 *   settings: Record<string, string | number | boolean | string[]>, release: string,
 * }} JobDetail
 */

/**
 * @typedef {object} JobMap
 * @property {boolean} open
 * @property {?number} start
 * @property {boolean} geographic
 * @property {number} aspect
 * @property {number[]} x
 * @property {number[]} y
 * @property {number[]} cluster
 * @property {number[][]} outlines
 * @property {string[]} labels
 * @property {number[][]} ends
 * @property {number[][]} links
 * @property {number[][]} precedence
 */

/** @typedef {{cost: number, tour: number[], reversed?: boolean[], ways?: number[][], fleet?: Fleet}} Route */

/** @typedef {{routes: {cost: number, loads: number[], arrivals: string[], finish: string}[], capacity?: number, skipped: number[]}} Fleet */

/**
 * @typedef {object} Campaign
 * @property {string} id
 * @property {string} name
 * @property {string} kind
 * @property {State} state
 * @property {string} submitted
 * @property {number} instances
 * @property {number} settings
 * @property {number} runs
 * @property {number} ended
 * @property {number} failed
 * @property {?number} cost
 * @property {?number} gap_pct
 * @property {boolean} cancelling
 */

/**
 * @typedef {object} InstanceSummary
 * @property {string} instance
 * @property {number} runs
 * @property {number} finished
 * @property {number} failed
 * @property {?number} best
 * @property {?number} mean
 * @property {?number} worst
 * @property {?number} best_known
 * @property {?number} gap_pct
 * @property {number} hits
 * @property {number} mean_seconds
 * @property {{seed: string, cost: number}[]} seeds
 * @property {?number} deviation
 * @property {string} setting
 * @property {?number} p
 * @property {?number} lowest
 */

/**
 * @typedef {object} Setting
 * @property {string} name
 * @property {number} runs
 * @property {number} hits
 * @property {?number} best_gap_pct
 * @property {?number} gap_pct
 * @property {?number} deviation_pct
 * @property {?number} mean_seconds
 * @property {number} wins
 * @property {number} ties
 * @property {number} losses
 * @property {?number} p
 * @property {{seconds: number, gap_pct: number}[]} curve
 */

/** @typedef {{from_seconds: number, to_seconds: number, linear_pct: number, low: number, high: number, ticks_pct: number[]}} GapScale */
/** @typedef {{common: string, settings: Setting[], compared: number, left_out: number, unknown: number, scale: GapScale}} Report */

/** @typedef {{id: string, host: string, version: string, started: string, slots: number, busy: number, ants_per_second: number, incompatible: boolean}} Worker */
/** @typedef {{coordinator: boolean, workers: number, slots: number, busy: number, ants_per_second: number}} Status */

/** @type {(state: State) => boolean} */
export const isActive = (state) => state === "queued" || state === "running";

const patienceMilliseconds = 30_000;

/** A request that failed; its status is 0 if no answer came. */
export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} path
 * @param {Record<string, ?string>} query Null values are left out.
 * @returns {Promise<any>}
 */
async function ask(path, query = {}, method = "GET") {
  // Relative, to work under a proxy's prefix; fetch refuses a base with credentials.
  const url = new URL(`api/${path}`, location.origin + location.pathname);
  for (const [name, value] of Object.entries(query)) {
    if (value) url.searchParams.set(name, value);
  }
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), patienceMilliseconds);
  const headers = authorization();
  let status = 0;
  let body;
  try {
    const response = await fetch(url, { method, headers, signal: timeout.signal });
    status = response.status;
    // A seed has 64 bits, more than a JavaScript number holds.
    body = JSON.parse((await response.text()).replace(/"seed":(\d+)/g, '"seed":"$1"'));
  } catch {
    throw new ApiError(status === 200 ? 0 : status, `status ${status}`);
  } finally {
    clearTimeout(timer);
  }
  if (status === 401) logOut(headers);
  if (status !== 200) throw new ApiError(status, body.error);
  return body;
}

export const api = {
  /** @type {() => Promise<Status>} */
  status: () => ask("status"),
  /** @type {(query: Record<string, ?string>) => Promise<Page<Job>>} */
  jobs: (query) => ask("jobs", query),
  /** @type {(id: string) => Promise<JobDetail>} */
  job: (id) => ask(`jobs/${id}`),
  /** @type {(id: string) => Promise<JobMap>} */
  map: (id) => ask(`jobs/${id}/map`),
  /** @type {(path: string) => Promise<Route>} */
  tour: (path) => ask(`${path}/tour`),
  /** @type {(path: string) => Promise<unknown>} */
  cancel: (path) => ask(`${path}/cancel`, {}, "POST"),
  /** @type {(query: Record<string, ?string>) => Promise<Page<Campaign>>} */
  campaigns: (query) => ask("campaigns", query),
  /** @type {(id: string) => Promise<Campaign>} */
  campaign: (id) => ask(`campaigns/${id}`),
  /** @type {(id: string, query: Record<string, ?string>) => Promise<Page<InstanceSummary>>} */
  instances: (id, query) => ask(`campaigns/${id}/instances`, query),
  /** @type {(id: string) => Promise<Report>} */
  report: (id) => ask(`campaigns/${id}/report`),
  /** @type {(query: Record<string, ?string>) => Promise<Page<Worker>>} */
  workers: (query) => ask("workers", query),
};
