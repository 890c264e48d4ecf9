import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { card, heading, tile, tiles } from "../lib/parts.js";
import { Listing } from "../lib/table.js";
import { count, number } from "../lib/text.js";
import { campaignsTable, jobsCard } from "./lists.js";
import { starvation, statusTiles } from "./workers.js";

/**
 * The start page.
 * @param {URLSearchParams} query
 * @returns {Promise<import("../lib/parts.js").View>}
 */
export async function jobsPage(query) {
  const [listing, state] = [new Listing(query), query.get("state")];
  const [status, jobs, campaigns] = await Promise.all([
    api.status(),
    api.jobs({ ...listing.request, campaign: "none", state }),
    api.campaigns({ limit: "3" }),
  ]);
  const onlyCampaigns = campaigns.total > 0 && jobs.total === 0 && !state && !listing.search;
  return {
    title: "Jobs",
    content: [
      heading("Jobs", "A campaign lists its runs on its own page."),
      starvation(status),
      tiles(tile(state || listing.search ? "Jobs found" : "Jobs", number(jobs.total), `and ${count(campaigns.total, "campaign")}`), ...statusTiles(status)),
      campaigns.total > 0 && card("Latest campaigns", h("a", { href: "#/campaigns" }, "See all"), campaignsTable(campaigns.items)),
      !onlyCampaigns && jobsCard("Single solves", jobs, listing, state),
    ],
  };
}
