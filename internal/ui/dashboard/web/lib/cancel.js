// The button that cancels a job or a campaign.

import { api, isActive } from "./api.js";
import { h } from "./dom.js";

/**
 * @param {string} path Such as "jobs/ID".
 * @param {{state: import("./api.js").State, cancelling: boolean}} work
 */
export function cancelButton(path, { state, cancelling }) {
  if (!isActive(state)) return null;
  return h("button", { type: "button", class: "button cancel", value: path, disabled: cancelling ? "" : null }, cancelling ? "Cancelling…" : "Cancel");
}

addEventListener("click", async ({ target }) => {
  if (!(target instanceof HTMLButtonElement) || !target.matches(".cancel")) return;
  if (!confirm("End the search now? The best tour so far is kept.")) return;
  try {
    await api.cancel(target.value);
  } catch (error) {
    alert(`It could not be cancelled: ${error instanceof Error ? error.message : error}`);
  }
});
