import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { callout, card, empty, heading, meter, name, tile, tiles, when } from "../lib/parts.js";
import { Listing, pager, searchBox, table } from "../lib/table.js";
import { compact, count, number } from "../lib/text.js";
import { noMatch } from "./lists.js";

/** @typedef {import("../lib/api.js").Status} Status */

const command = () => h("code", {}, "worker --nats URL");

/** @param {Status} status */
export const statusTiles = ({ workers, slots, busy, ants_per_second }) => [
  tile("Workers", number(workers), count(slots, "slot")),
  tile("Busy slots", [number(busy), h("small", {}, ` of ${number(slots)}`)], meter(busy, slots, "Busy slots")),
  tile("Ants a second", compact(ants_per_second), "over all workers"),
];

/**
 * Says why unfinished work makes no progress, if a part is missing.
 * @param {Status} status
 */
export function starvation({ coordinator, workers }) {
  if (!coordinator) return callout("warning", "No coordinator answers, so work waits.");
  return workers === 0 ? callout("warning", "No worker is connected, so work waits. Start one with ", command(), ".") : null;
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<import("../lib/parts.js").View>}
 */
export async function workersPage(query) {
  const listing = new Listing(query);
  const [status, page] = await Promise.all([api.status(), api.workers(listing.request)]);
  const list = page.total === 0
    ? noMatch(listing) ?? empty("No workers", "Start one with ", command(), ".")
    : table("Workers", [
      { title: "Worker", sort: "host", cell: (w) => [name(w.host), h("small", {}, name(w.id))], style: "name" },
      { title: "Busy slots", sort: "busy", cell: (w) => h("span", { class: "gauge" }, meter(w.busy, w.slots, "Busy slots"), `${w.busy} of ${w.slots}`) },
      { title: "Ants a second", sort: "ants_per_second", cell: (w) => compact(w.ants_per_second), style: "number" },
      { title: "Version", sort: "version", cell: (w) => [w.incompatible && h("small", { class: "bad" }, "another release: gets no jobs · "), name(w.version)], style: "number minor" },
      { title: "Started", sort: "started", cell: (w) => when(w.started), style: "number minor" },
    ], page.items, (w) => w.id, listing);
  return {
    title: "Workers",
    content: [heading("Workers", "Each slot runs one island at a time."), tiles(...statusTiles(status)), card("Connected", searchBox("workers", listing), list, pager(page, listing))],
  };
}
