// Shows the page that the address names, and keeps it up to date.

import { ApiError } from "./lib/api.js";
import { h, patch, required } from "./lib/dom.js";
import { empty } from "./lib/parts.js";
import { campaignPage, campaignsPage } from "./pages/campaigns.js";
import { comparePage } from "./pages/compare.js";
import { jobPage } from "./pages/job.js";
import { jobsPage } from "./pages/jobs.js";
import { workersPage } from "./pages/workers.js";

/** @typedef {import("./lib/parts.js").View} View */

const refreshMilliseconds = 1000;

const main = required("main");
const connection = required("#connection");
const outage = required("#outage");

/** Counts refreshes, so that a slow answer cannot replace a later one. */
let latest = 0;
let timer = 0;
/** The path of the page on show; its filters and paging are not part of it. */
let shownPath = "";

/**
 * @param {string} path
 * @param {URLSearchParams} query
 * @returns {Promise<View>}
 */
async function load(path, query) {
  const [, section, ...ids] = path.split("/");
  const [id] = ids;
  try {
    switch (section) {
      case "jobs": return await (id ? jobPage(id, query) : jobsPage(query));
      case "campaigns": return await (id ? campaignPage(id, query) : campaignsPage(query));
      case "compare": return await (id ? comparePage(ids.filter(Boolean), query) : jobsPage(query));
      case "workers": return await workersPage(query);
      default: return notice("No such page", "Check the address.");
    }
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return notice("Not found", "It was deleted, or it never existed here.");
    if (error instanceof ApiError && error.status === 401) return notice("Not logged in", `To log in, ${error.message}.`);
    if (error instanceof ApiError && error.status === 400) return notice("Bad address", error.message);
    throw error;
  }
}

/**
 * @param {string} title
 * @param {string} advice
 * @returns {View}
 */
function notice(title, advice) {
  return { title, content: [h("section", { class: "card" }, empty(title, advice, " ", h("a", { href: "#/jobs" }, "See all jobs")))] };
}

/**
 * @param {string} path
 * @param {View} view
 */
function show(path, view) {
  document.title = `${view.title} · Myrmex`;
  if (path === shownPath) {
    patch(main, h("main", {}, view.content));
    return;
  }
  main.replaceChildren(...h("main", {}, view.content).childNodes);
  if (shownPath) {
    main.focus();
    scrollTo(0, 0);
  }
  shownPath = path;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = `#${path}`.startsWith(link.getAttribute("href") ?? "") ? "page" : null;
  }
}

/** @param {string} trouble Empty if all is well. */
function showConnection(trouble) {
  connection.textContent = trouble ? "Disconnected" : "Live";
  document.body.dataset.connection = trouble ? "lost" : "live";
  outage.hidden = !trouble;
  if (outage.textContent !== trouble) outage.textContent = trouble;
}

/** @param {unknown} error */
function describe(error) {
  if (!(error instanceof ApiError)) {
    console.error(error);
    return `The page could not be drawn: ${error}`;
  }
  const cause = error.status ? `The server reports: ${error.message}.` : "The server does not answer; a local run stops serving when it ends.";
  return `${cause} ${shownPath ? "This is the last state seen. " : ""}Trying again.`;
}

async function refresh() {
  clearTimeout(timer);
  const turn = ++latest;
  const [path, search] = (location.hash.slice(1) || "/jobs").split("?");
  try {
    const view = await load(path, new URLSearchParams(search));
    if (turn !== latest) return;
    show(path, view);
    showConnection("");
  } catch (error) {
    if (turn !== latest) return;
    showConnection(describe(error));
  }
  if (!document.hidden) timer = setTimeout(refresh, refreshMilliseconds);
}

function followTheme() {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const system = () => (dark.matches ? "dark" : "light");
  const apply = () => {
    document.documentElement.dataset.theme = localStorage.getItem("theme") ?? system();
    dispatchEvent(new Event("themechange"));
  };
  required("#theme").addEventListener("click", () => {
    const theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
    if (theme === system()) localStorage.removeItem("theme");
    else localStorage.setItem("theme", theme);
    apply();
  });
  dark.addEventListener("change", apply);
  apply();
}

addEventListener("hashchange", refresh);
document.addEventListener("visibilitychange", refresh);
refresh();
followTheme();
