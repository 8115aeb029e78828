// What is in view is kept in the address, so that it can be bookmarked and Back undoes it.

/** The periods that can be shown, in seconds. */
export const SPANS = { hour: 3600, day: 86_400, week: 604_800 };

/**
 * @typedef {object} Place
 * @property {string} [channel] The one that is zoomed in on.
 * @property {string} [span] One of SPANS. Without it the page is live.
 * @property {number} [to] When the period ends, in milliseconds. Without it the period ends now.
 * @property {number} [at] The chosen moment.
 */

/** @param {number} ms @returns {string} */
export const iso = ms => new Date(ms).toISOString().replace(".000", "");

/** @returns {Place} */
export function here() {
  const parts = new URLSearchParams(location.hash.slice(1)), time = name => Date.parse(parts.get(name)) || undefined;
  const channel = parts.get("channel") ?? undefined;
  return Object.hasOwn(SPANS, parts.get("span")) ? { channel, span: parts.get("span"), to: time("to"), at: time("at") } : { channel };
}

/** @param {Place} change What differs from here. @returns {string} */
export function addressOf(change) {
  const { channel, span, to, at } = { ...here(), ...change };
  const parts = Object.entries({ channel, span, to: span && to && iso(to), at: span && at && iso(at) });
  return `#${new URLSearchParams(parts.filter(([, value]) => value !== undefined))}`.replaceAll("%3A", ":");
}

/** The latest period if that holds a moment, or else one around it. @param {string} span @param {number} at @param {number} now @returns {Place} */
export function around(span, at, now) {
  const halfMs = 500 * SPANS[span];
  return { span, at, to: now - at < 1.9 * halfMs ? undefined : Math.ceil((at + halfMs) / 60_000) * 60_000 };
}
