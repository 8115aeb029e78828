// Fetches the period and the moment that are in view, and the scan file of them.

import { SPANS, iso } from "./address.js";

const TIMEOUT_MS = 60_000, SOONEST_AGAIN_MS = 15_000;

/** One question that is kept answered. A new one cancels the last, so dragging the slider queues nothing at the node. */
class Question {
  answer = null;
  error = null;
  #query = null;
  #askedAt = -Infinity;
  #pending = null;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /** @param {?object} parameters Null for none. @param {boolean} reachesNow Whether the answer goes out of date. */
  async ask(parameters, reachesNow) {
    const query = parameters && `${new URLSearchParams(parameters)}`;
    const keepMs = this.error !== null ? SOONEST_AGAIN_MS : reachesNow ? Math.max(SOONEST_AGAIN_MS, 250 * (this.answer?.slotSeconds ?? 0)) : Infinity;
    if (query === this.#query && (this.#pending !== null || performance.now() - this.#askedAt < keepMs)) {
      return;
    }

    this.#pending?.abort();
    const mine = this.#pending = query === null ? null : new AbortController();
    Object.assign(this, { answer: query === this.#query ? this.answer : null, error: null });
    [this.#query, this.#askedAt] = [query, performance.now()];
    if (mine === null) {
      return;
    }

    const outcome = await get(`api/past?${query}`, mine.signal).then(reply => reply.json()).then(answer => ({ answer }), error => ({ error: error.message }));
    if (mine === this.#pending) {
      this.#pending = null;
      Object.assign(this, outcome);
      this.changed();
    }
  }
}

/** @param {string} path @param {...AbortSignal} signals @returns {Promise<Response>} It fails with the node's own words, if it has any. */
async function get(path, ...signals) {
  const reply = await fetch(path, { signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...signals]) }).catch(() => null);
  if (!reply?.ok) {
    throw new Error(reply ? (await reply.text()).trim() : "the node is not answering");
  }

  return reply;
}

/** @param {object} [channel] @returns {object} */
const channelsOf = channel => channel ? { channels: `${channel.lowHz}-${channel.highHz}` } : {};

/** A live page has the last hour, for its levels. @param {import("./address.js").Place} place @returns {{from: string, to: string}} */
export const periodOf = ({ span = "hour", to }) => to ? { from: iso(to - 1000 * SPANS[span]), to: iso(to) } : { from: `${SPANS[span] / 3600}h`, to: "now" };

/** @param {object} period @param {number} slot @returns {number} */
export const startOf = (period, slot) => Date.parse(period.from) + 1000 * period.slotSeconds * slot;

/** It may lie outside the period. @param {object} period @param {number} at @returns {number} */
export const slotOf = (period, at) => Math.floor((at - Date.parse(period.from)) / 1000 / period.slotSeconds);

/** @param {object} period @param {number} at @returns {{from: string, to: string}} */
export const momentOf = (period, at) => ({ from: iso(startOf(period, slotOf(period, at))), to: iso(startOf(period, slotOf(period, at) + 1)) });

/** Whether the node was watching a frequency in a slot. @param {object} period @param {number} slot @param {number} hertz @returns {boolean} */
export function wasWatched({ waterfall, lowHz, highHz }, slot, hertz) {
  const row = waterfall[slot] ?? [];
  return typeof row[Math.floor(row.length * (hertz - lowHz) / (highHz - lowHz))] === "number";
}

export class Past {
  /** @param {() => void} changed Called when an answer comes. */
  constructor(changed) {
    this.period = new Question(changed);
    this.moment = new Question(changed);
  }

  /** @param {import("./address.js").Place} place @param {object} [channel] @param {number} columns @param {number} now */
  follow(place, channel, columns, now) {
    const view = { ...channelsOf(channel), columns };
    this.period.ask({ ...periodOf(place), ...view }, !(place.to < now));
    const moment = place.at && this.period.answer && momentOf(this.period.answer, place.at);
    this.moment.ask(moment ? { ...moment, ...view } : null, moment && Date.parse(moment.to) > now - 2 * SOONEST_AGAIN_MS);
  }
}

/** Has the browser save a scan file. @param {object} parameters @param {object} [channel] @returns {Promise<string>} What to tell the user. */
export async function download(parameters, channel) {
  try {
    const reply = await get(`api/scan?${new URLSearchParams({ ...parameters, ...channelsOf(channel) })}`);
    const name = /filename="(.*)"/.exec(reply.headers.get("Content-Disposition"))[1], href = URL.createObjectURL(await reply.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), TIMEOUT_MS);
    const watched = `The node watched ${reply.headers.get("Scan-Watched-Percent")}% of that time`;
    return `${[`Saved ${name}`, watched, reply.headers.get("Scan-Warning")].filter(Boolean).join(". ")}.`;
  } catch (error) {
    return `Nothing was saved: ${error.message}.`;
  }
}
