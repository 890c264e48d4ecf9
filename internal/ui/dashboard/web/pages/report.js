// A campaign's settings compared, as `myrmex report` does.

import { GapChart, settingKey } from "../figures/gaps.js";
import { h } from "../lib/dom.js";
import { card, downloads, empty, gap, name } from "../lib/parts.js";
import { table } from "../lib/table.js";
import { count, duration, missing, number, percent, probability } from "../lib/text.js";

/** @typedef {import("../lib/api.js").Report} Report */

const reportFiles = { Markdown: "report.md", LaTeX: "report.tex", CSV: "report.csv", Plot: "report.svg" };

/**
 * @param {string} path The campaign's, in the API.
 * @param {Report} report
 */
export function reportCards(path, report) {
  const { settings } = report;
  if (report.compared === 0) {
    return settings.length > 1 ? [card("By setting", null, empty("Nothing to compare", "No instance has a finished run of every setting."))] : [];
  }
  /** @type {(title: string, field: "wins" | "ties" | "losses") => import("../lib/table.js").Column<import("../lib/api.js").Setting>} */
  const record = (title, field) => ({ title, cell: (s) => (s.p === null ? missing : number(s[field])), style: "number" });
  return [
    card("By setting", downloads(path, reportFiles), table("By setting", [
      { title: "Setting", cell: (s) => [settingKey(settings.indexOf(s)), name(s.name)], style: "name" },
      { title: "Best gap", cell: (s) => gap(s.best_gap_pct), style: "number minor" },
      { title: "Mean gap", cell: (s) => gap(s.gap_pct), style: "number strong" },
      { title: "Deviation", cell: (s) => percent(s.deviation_pct), style: "number minor" },
      { title: "Hits", cell: (s) => `${number(s.hits)} of ${number(s.runs)}`, style: "number minor" },
      { title: "Mean time", cell: (s) => (s.mean_seconds === null ? missing : duration(s.mean_seconds)), style: "number minor" },
      ...(settings.length > 1 ? [record("Wins", "wins"), record("Ties", "ties"), record("Losses", "losses")] : []),
      ...(settings.length > 1 ? [{ title: "p", cell: (/** @type {{p: ?number}} */ s) => probability(s.p), style: "number" }] : []),
    ], settings, (s) => s.name), h("p", { class: "hint" }, notes(report))),
    settings.some((s) => s.curve.length > 0) &&
      card("Mean gap against time", h("span", { class: "hint" }, "A run keeps its last cost once it has ended"), new GapChart(report)),
  ];
}

/** @param {Report} report */
const notes = ({ settings, common, compared, unknown, left_out }) => [
  `Means over ${count(compared, "instance")}`, common && ", all with ", common && name(common), ". ",
  settings.length > 1 && "Wins, ties and losses compare each instance's mean with the first setting's; p is their sign test. An instance's own p is the U test of its runs. ",
  unknown > 0 && `The best run stands in for the best-known cost of ${count(unknown, "instance")}. `,
  left_out > 0 && `The means leave out ${count(left_out, "instance")} on which some setting has no finished run.`,
];
