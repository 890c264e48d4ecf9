// The pieces that pages are made of.

import { h } from "./dom.js";
import { ago, percent } from "./text.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {{title: string, content: import("./dom.js").Leaf[]}} View */

/**
 * A user's text, kept from reordering the text around it.
 * @type {(text: string) => HTMLElement}
 */
export const name = (text) => h("bdi", { title: text }, text || "unnamed");

/** @type {(state: import("./api.js").State | "warning", text?: string) => HTMLElement} */
export const badge = (state, text = state) => h("span", { class: `badge ${state}` }, text);

/** @type {(job: import("./api.js").Job) => HTMLElement} */
export const jobBadge = ({ state, unsearched }) => (unsearched ? badge("warning", "not searched") : badge(state));

/**
 * A campaign is "done" once its runs have ended, however they did.
 * @param {import("./api.js").Campaign} campaign
 */
export function campaignBadge({ state, runs, failed }) {
  if (state !== "done" || failed === 0) return badge(state);
  return failed >= runs ? badge("failed") : badge("warning", "partly failed");
}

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

/** @type {(title: Child, about: Child, ...actions: Child[]) => HTMLElement} */
export const heading = (title, about, ...actions) =>
  h("header", { class: "heading" }, h("div", {}, h("h1", {}, title), h("p", {}, about)), h("div", { class: "actions" }, ...actions));

/** @type {(base: string, files: Record<string, string>) => HTMLElement} */
export const downloads = (base, files) =>
  h("div", { class: "downloads", role: "group", "aria-label": "Download" },
    h("span", {}, "Download"),
    Object.entries(files).map(([label, file]) => h("a", { class: "button", href: `api/${base}/${file}`, download: "" }, label)));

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
