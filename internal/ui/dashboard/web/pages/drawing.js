// The map of a job or a portfolio.

import { TourMap } from "../figures/map.js";
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { card } from "../lib/parts.js";

/** @typedef {{path: string, map: import("../lib/api.js").JobMap, version: ?string, route: ?import("../lib/api.js").Route}} Drawing */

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
  const known = drawing?.path === path ? drawing : { path, map: await api.map(job), version: null, route: null };
  drawing = version !== null && version !== known.version ? { ...known, route: await api.tour(path), version } : known;
  return drawing;
}

/** @type {(title: string, drawing: Drawing) => ?HTMLElement} */
export function mapCard(title, { map, route }) {
  if (map.x.length === 0) return null;
  const key = [map.ends.length > 0 && "Dashes are travel between strokes", map.precedence.length > 0 && "Purple arrows are precedences", route?.fleet?.skipped.length && "Rings are left out"];
  const shown = card(title, h("span", { class: "hint" }, key.filter(Boolean).join(". ") || "Drag or arrow keys to pan, scroll to zoom"), new TourMap({ map, route }));
  shown.classList.add("map");
  return shown;
}
