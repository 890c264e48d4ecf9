// Tables, and the controls that search, sort and page them. The address holds
// those choices, so that a view can be bookmarked.

import { h } from "./dom.js";
import { hrefWith } from "./parts.js";
import { number } from "./text.js";

const pageSizes = ["20", "100", "500"];

/** The choices that the address holds for one list of a page. */
export class Listing {
  /**
   * @param {URLSearchParams} query
   * @param {string} prefix Sets this list's parameters apart from another's on the same page.
   */
  constructor(query, prefix = "") {
    this.prefix = prefix;
    this.search = query.get(`${prefix}search`) ?? "";
    this.sort = query.get(`${prefix}sort`);
    this.offset = query.get(`${prefix}offset`);
    this.limit = query.get(`${prefix}limit`) ?? pageSizes[0];
  }

  /** The same choices as the API takes them. */
  get request() {
    return { search: this.search, sort: this.sort, offset: this.offset, limit: this.limit };
  }

  /**
   * The address with one choice changed. Any but the offset leads back to the first page.
   * @param {string} choice
   * @param {?string} value
   */
  href(choice, value) {
    return hrefWith({ [`${this.prefix}offset`]: null, [this.prefix + choice]: value });
  }
}

/**
 * @template T
 * @typedef {object} Column
 * @property {string} title
 * @property {(item: T) => import("./dom.js").Child} cell
 * @property {string} [style] Classes: "number" aligns right, "minor" hides on a narrow screen.
 * @property {string} [sort] The API's field, if the column can be sorted by.
 */

/**
 * @template T
 * @param {string} label
 * @param {Column<T>[]} columns
 * @param {T[]} items
 * @param {(item: T) => string | number} key
 * @param {Listing} [listing] Without it, the headers do not sort.
 */
export function table(label, columns, items, key, listing) {
  const rows = items.map((item) =>
    h("tr", { "data-key": key(item) }, columns.map((c) => h("td", { class: c.style ?? null }, c.cell(item)))));
  return h("div", { class: "scroller", role: "region", "aria-label": label, tabindex: 0 },
    h("table", {}, h("thead", {}, h("tr", {}, columns.map((c) => header(c, listing)))), h("tbody", {}, rows)));
}

/**
 * A header that sorts upwards, then downwards, then not at all.
 * @param {{title: string, style?: string, sort?: string}} column
 * @param {Listing} [listing]
 */
function header({ title, style, sort }, listing) {
  const attributes = { scope: "col", class: style ?? null };
  if (!listing || !sort) return h("th", attributes, title);
  const [direction, next] = listing.sort === sort ? ["ascending", `-${sort}`] : listing.sort === `-${sort}` ? ["descending", null] : [null, sort];
  return h("th", { ...attributes, "aria-sort": direction }, h("a", { href: listing.href("sort", next), "data-sort": sort }, title));
}

/** @type {(label: string, listing: Listing) => HTMLElement} */
export const searchBox = (label, { search, prefix }) =>
  h("input", { type: "search", class: "search", placeholder: "Search", "aria-label": `Search ${label}`, value: search, "data-prefix": prefix });

addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || target.type !== "search") return;
  location.replace(new Listing(new URLSearchParams(), target.dataset.prefix).href("search", target.value || null));
});

/**
 * @param {import("./api.js").Page<unknown>} page
 * @param {Listing} listing
 */
export function pager({ items, total, offset, limit }, listing) {
  if (offset === 0 && total <= Math.min(limit, Number(pageSizes[0]))) return null;
  /** @type {(label: string, to: number, possible: boolean) => HTMLElement} */
  const link = (label, to, possible) =>
    h("a", { class: "button", href: listing.href("offset", String(possible ? to : offset)), "aria-disabled": String(!possible) }, label);
  const range = items.length ? `${number(offset + 1)}–${number(offset + items.length)}` : "None";
  return h("footer", { class: "pager" },
    h("span", {}, `${range} of ${number(total)}`),
    h("div", { class: "segments minor", role: "group", "aria-label": "Rows on a page" }, pageSizes.map((size) =>
      h("a", { href: listing.href("limit", size), "aria-current": size === listing.limit ? "true" : null }, `${size} rows`))),
    link("First", 0, offset > 0),
    link("Previous", Math.max(0, Math.min(offset, total) - limit), offset > 0),
    link("Next", offset + limit, offset + limit < total),
    link("Last", limit * Math.floor((total - 1) / limit), offset + limit < total));
}
