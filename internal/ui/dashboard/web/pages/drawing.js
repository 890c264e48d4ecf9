// The map of a job or a portfolio.

import { TourMap } from "../figures/map.js";
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { card } from "../lib/parts.js";

/** @typedef {{path: string, map: import("../lib/api.js").JobMap, version: ?string, cost: ?number, tour: number[]}} Drawing */

export const resultFiles = { Tour: "result.tour", JSON: "result.json", CSV: "result.csv", SVG: "plot.svg" };

/**
 * The last map and tour, which are large: one is fetched once, and the other
 * when it has changed.
 * @type {?Drawing}
 */
let drawing = null;

/**
 * @param {string} path Such as "jobs/ID".
 * @param {string} job The id of a job on the instance.
 * @param {?string} version Changes with the tour, and is null while there is none.
 */
export async function drawingOf(path, job, version) {
  const known = drawing?.path === path ? drawing : { path, map: await api.map(job), version: null, cost: null, tour: [] };
  drawing = version !== null && version !== known.version ? { ...known, ...(await api.tour(path)), version } : known;
  return drawing;
}

/** @type {(title: string, drawing: Drawing) => ?HTMLElement} */
export function mapCard(title, { map, tour }) {
  if (map.x.length === 0) return null;
  const shown = card(title, h("span", { class: "hint" }, "Drag or arrow keys to pan, scroll to zoom"), new TourMap({ map, tour }));
  shown.classList.add("map");
  return shown;
}
