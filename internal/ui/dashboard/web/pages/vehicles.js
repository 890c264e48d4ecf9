// The routes of a job with vehicles, hours or prizes.

import { routeColour } from "../figures/scene.js";
import { h, svg } from "../lib/dom.js";
import { card, meter, name } from "../lib/parts.js";
import { table } from "../lib/table.js";
import { count, number } from "../lib/text.js";

/** A longer list would make every refresh slow, and the downloads have it all. */
const maxRoutes = 200;
const maxStops = 12;

/** @param {import("./drawing.js").Drawing} drawing */
export function routesCard({ map, route: found }) {
  if (!found?.fleet) return null;
  const { routes, capacity, skipped } = found.fleet;
  let first = 0;
  const rows = routes.slice(0, maxRoutes).map((route, index) => {
    const nodes = found.tour.slice(first + 1, (first += route.loads.length));
    return { ...route, index, nodes, load: route.loads[route.loads.length - 1] };
  });
  const facts = [count(routes.length, "route"), routes.length > maxRoutes && `the first ${maxRoutes} are listed`, skipped.length > 0 && `${count(skipped.length, "cluster")} left out`];
  /** @type {(nodes: number[]) => string} */
  const listed = (nodes) => nodes.slice(0, maxStops).map((node) => map.labels[node - 1] || node).join(", ") + (nodes.length > maxStops ? ", …" : "");
  return card("Routes", h("span", { class: "hint" }, facts.filter(Boolean).join(" · ")), table("Routes", [
    { title: "Route", cell: ({ index }) => [swatch(index), `route ${index + 1}`] },
    { title: "Stops", cell: ({ nodes }) => number(nodes.length), style: "number" },
    { title: "Cost", cell: ({ cost }) => number(cost), style: "number strong" },
    { title: "Load", cell: ({ load }) => (capacity ? h("span", { class: "gauge" }, meter(load, capacity, "Load"), `${number(load)} of ${number(capacity)}`) : number(load)) },
    { title: "Leaves", cell: ({ arrivals }) => arrivals[0], style: "number minor" },
    { title: "Ends", cell: ({ finish }) => finish, style: "number" },
    { title: "In order", cell: ({ nodes }) => nodes.length > 0 && name(listed(nodes)), style: "minor" },
  ], rows, ({ index }) => index));
}

/** @param {number} route */
function swatch(route) {
  return svg("svg", { class: "swatch", viewBox: "0 0 2 2", "aria-hidden": "true" }, svg("rect", { width: 2, height: 2, fill: routeColour(route, (tint) => `var(--${tint})`) }));
}
