// The pieces that pages are made of.

import { h } from "./dom.js";
import { ago, number, percent } from "./text.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {{title: string, content: import("./dom.js").Leaf[]}} View */

/**
 * A user's text, kept from reordering the text around it.
 * @type {(text: string) => HTMLElement}
 */
export const name = (text) => h("bdi", { title: text }, text || "unnamed");

/** @type {(state: import("./api.js").State) => HTMLElement} */
export const badge = (state) => h("span", { class: `badge ${state}` }, state);

/** @type {(time: string) => HTMLElement} */
export const when = (time) => h("time", { datetime: time, title: new Date(time).toLocaleString() }, ago(time));

/** @type {(value: ?number) => HTMLElement} */
export const gap = (value) => h("span", { class: value !== null && value <= 0 ? "good" : null }, percent(value));

/** @type {(value: number, max: number, label: string) => HTMLElement} */
export const meter = (value, max, label) => h("progress", { value, max: max || 1, "aria-label": label });

/** @type {(title: string, ...advice: Child[]) => HTMLElement} */
export const empty = (title, ...advice) => h("div", { class: "empty", "data-key": "empty" }, h("h2", {}, title), h("p", {}, ...advice));

/** @type {(kind: "warning" | "failure", ...text: Child[]) => HTMLElement} */
export const callout = (kind, ...text) => h("p", { class: `callout ${kind}`, role: "status", "data-key": kind }, ...text);

/** @type {(label: string, value: Child, ...notes: Child[]) => HTMLElement} */
export const tile = (label, value, ...notes) =>
  h("div", { class: "tile" }, h("dt", {}, label), h("dd", { class: "value" }, value), h("dd", { class: "note" }, ...notes));

/** @type {(...all: HTMLElement[]) => HTMLElement} */
export const tiles = (...all) => h("dl", { class: "tiles" }, all);

/** @type {(title: string, aside: Child, ...body: Child[]) => HTMLElement} */
export const card = (title, aside, ...body) =>
  h("section", { class: "card", "data-key": title }, h("header", {}, h("h2", {}, title), aside), ...body);

/** @type {(title: Child, about: Child, actions?: Child) => HTMLElement} */
export const heading = (title, about, actions) =>
  h("header", { class: "heading" }, h("div", {}, h("h1", {}, title), h("p", {}, about)), actions);

/** @type {(base: string, files: Record<string, string>) => HTMLElement} */
export const downloads = (base, files) =>
  h("div", { class: "downloads", role: "group", "aria-label": "Download" },
    h("span", {}, "Download"),
    Object.entries(files).map(([label, file]) => h("a", { class: "button", href: `api/${base}/${file}`, download: "" }, label)));

/**
 * @template T
 * @typedef {object} Column
 * @property {string} title
 * @property {(item: T) => Child} cell
 * @property {string} [style] Classes: "number" aligns right, "minor" hides on a narrow screen.
 */

/**
 * @template T
 * @param {string} label
 * @param {Column<T>[]} columns
 * @param {T[]} items
 * @param {(item: T) => string | number} key
 */
export function table(label, columns, items, key) {
  const head = h("tr", {}, columns.map((c) => h("th", { scope: "col", class: c.style ?? null }, c.title)));
  const rows = items.map((item) =>
    h("tr", { "data-key": key(item) }, columns.map((c) => h("td", { class: c.style ?? null }, c.cell(item)))));
  return h("div", { class: "scroller", role: "region", "aria-label": label, tabindex: 0 },
    h("table", {}, h("thead", {}, head), h("tbody", {}, rows)));
}

/**
 * The address of this page with other parameters; null removes one.
 * @param {Record<string, ?string>} changes
 */
export function hrefWith(changes) {
  const [path, search] = (location.hash || "#/jobs").split("?");
  const query = new URLSearchParams(search);
  for (const [parameter, value] of Object.entries(changes)) {
    if (value === null) query.delete(parameter);
    else query.set(parameter, value);
  }
  return `${path}?${query}`;
}

/**
 * @param {import("./api.js").Page<unknown>} page
 * @param {string} parameter The name under which the address holds the offset.
 */
export function pager({ items, total, offset, limit }, parameter = "offset") {
  if (offset === 0 && total <= limit) return null;
  /** @type {(label: string, to: number, possible: boolean) => HTMLElement} */
  const link = (label, to, possible) =>
    h("a", { class: "button", href: hrefWith({ [parameter]: String(possible ? to : offset) }), "aria-disabled": String(!possible) }, label);
  const range = items.length ? `${number(offset + 1)}–${number(offset + items.length)}` : "None";
  return h("footer", { class: "pager" },
    h("span", {}, `${range} of ${number(total)}`),
    link("Previous", Math.max(0, Math.min(offset, total) - limit), offset > 0),
    link("Next", offset + limit, offset + limit < total));
}
