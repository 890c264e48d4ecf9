// Numbers and times, as the page writes them.

export const missing = "–";

const threeDecimals = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
const sixDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });
const threeDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const abridged = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @type {(value: ?number) => string} */
export const number = (value) => (value === null ? missing : (Math.abs(value) < 1 ? sixDigits : threeDecimals).format(value + 0));

/** @type {(value: number) => string} */
export const compact = (value) => abridged.format(Math.round(value));

/** @type {(n: number, noun: string) => string} */
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {?number} value */
export function percent(value) {
  if (value === null) return missing;
  if (value === 0) return "0%";
  const size = Math.abs(value);
  return `${value < 0 ? "−" : ""}${size < 0.0005 ? "<0.001" : size.toFixed(size < 0.1 ? 3 : 2)}%`;
}

/**
 * By how many percent cost lies above base, or null if base is zero and cost is not.
 * @type {(cost: number, base: number) => ?number}
 */
export const excess = (cost, base) => (cost === base ? 0 : base === 0 ? null : (100 * (cost - base)) / Math.abs(base));

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds > 0 && seconds < 0.9995) return `${threeDigits.format(seconds * 1000)} ms`;
  if (seconds < 119.5) return `${threeDigits.format(seconds)} s`;
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  if (hours) return minutes ? `${hours} h ${minutes} min` : `${hours} h`;
  return whole % 60 ? `${minutes} min ${whole % 60} s` : `${minutes} min`;
}

/** @param {string} time In RFC 3339. */
export function ago(time) {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 60) return `${minutes} min ago`;
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ago`;
  return `${Math.floor(minutes / (24 * 60))} days ago`;
}

/** @type {(p: ?number) => string} */
export const probability = (p) => (p === null ? missing : p < 0.001 ? "<0.001" : p.toFixed(3));

/** @type {(identifier: string) => string} */
export const words = (identifier) => identifier.replaceAll("_", " ");

/** @type {(job: {islands: number, topology: string}) => string} */
export const topologyNote = ({ islands, topology }) => (islands > 1 && topology ? ` (${topology})` : "");
