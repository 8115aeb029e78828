// Who is on the air or was, with each one's level over time, and the events.

import { addressOf, around } from "./address.js";
import { byId, element, fill, link } from "./dom.js";
import { slotOf, wasWatched } from "./past.js";
import { LEVEL_RANGE_DB, levelStrip } from "./strips.js";
import { clock, duration, level, levelOf, megahertz, news } from "./words.js";

const EVENTS_SHOWN = 8, SAME_WITHIN_HZ = 100_000;

/** @typedef {{name: ?string, frequencyHz: number, backup?: boolean, state: string, words: string, level?: string, title?: string}} Entry */

/** @param {{name?: ?string, class: string}} signal @returns {boolean} */
export const isUnlisted = signal => !signal.name && ["microphone", "other"].includes(signal.class);

/** Entries that share a frequency are heard under all their names at once. @param {object} entry @param {object} heard @returns {boolean} */
const isSame = (entry, heard) =>
  Math.abs(entry.frequencyHz - heard.frequencyHz) < SAME_WITHIN_HZ && (entry.name ? heard.name?.includes(entry.name) : isUnlisted(heard));

/** @param {import("./page.js").View} view @returns {Entry[]} */
function entriesNow({ report, isStale, isInView }) {
  const wordsOf = entry => entry.backup && entry.state === "on-air" ? "▲ backup in use"
    : { "on-air": entry.muted ? "● muted" : "● on air", "off-air": "○ off air", "unknown": "? unknown" }[entry.state];
  const unlisted = isStale ? [] : report.emitters.filter(emitter => isUnlisted(emitter) && isInView(emitter));
  const listed = (report.known ?? []).filter(isInView).map(entry => isStale ? { ...entry, state: "unknown", since: undefined } : entry);
  return [
    ...unlisted.map(emitter => ({ ...emitter, state: "on-air", words: report.known ? "▲ not listed" : "● on air", level: levelOf(emitter) })),
    ...listed.map(entry => {
      const heard = entry.state === "on-air" && report.emitters.find(emitter => isSame(entry, emitter));
      return { ...entry, words: wordsOf(entry), level: heard ? levelOf(heard) : "", title: entry.since ? `since ${clock(entry.since)}` : "" };
    }),
  ];
}

/** Today's list, and all who were heard then. @param {import("./page.js").View} view @returns {Entry[]} */
function entriesThen({ report, place, period, isInView }) {
  const slot = place.at && slotOf(period, place.at), heard = period.transmitters.filter(series => series.class !== "tv");
  const silent = (report.known ?? []).filter(entry => isInView(entry) && !heard.some(series => isSame(entry, series)));
  const isBackup = series => Boolean(series.name && report.known?.some(entry => entry.backup && entry.frequencyHz === series.frequencyHz));
  const absent = entry => (place.at ? [slot] : [...period.waterfall.keys()]).some(i => wasWatched(period, i, entry.frequencyHz))
    ? { ...entry, state: "off-air", words: place.at ? "○ off air" : "○ not heard" }
    : { ...entry, state: "unknown", words: "? not watched" };
  const present = series => {
    const i = series.slots.indexOf(slot), entry = { ...series, backup: isBackup(series), state: "on-air" };
    if (!place.at) {
      const seconds = series.onSeconds.reduce((sum, part) => sum + part);
      return { ...entry, words: `● on ${duration(seconds)}`, level: level(Math.max(...series.highest), period.unit), title: "at its highest" };
    }

    const words = 2 * series.mutedSeconds[i] > series.onSeconds[i] ? "● muted" : "● on air";
    return i < 0 ? absent(entry) : { ...entry, words, level: level(series.mean[i], period.unit), title: `down to ${level(series.lowest[i], period.unit)}` };
  };

  // At a moment the strangers are the news. Over a week there may be a great many.
  const rank = entry => Boolean(entry.name) === Boolean(place.at);
  return [...heard.map(present), ...silent.map(absent)]
    .filter(entry => entry.name || entry.state === "on-air")
    .sort((a, b) => rank(a) - rank(b) || a.frequencyHz - b.frequencyHz);
}

/** @param {import("./page.js").View} view */
export function showRoll(view) {
  const { report, place, period } = view, entries = !place.span ? entriesNow(view) : period ? entriesThen(view) : [];
  const count = (backup, state) => entries.filter(entry => entry.name && entry.backup === backup && entry.state === state).length;
  const backups = entries.filter(entry => entry.backup).length, clear = backups ? `; ${count(true, "off-air")} of ${backups} backups clear` : "";
  const kindOf = entry => entry.backup ? "backup" : !entry.name && report.known ? "stranger" : "";
  byId("who").textContent = !place.span ? "On and off the air" : place.at ? "On the air then" : `On the air in that ${place.span}`;
  byId("roll").textContent = report.known ? `${count(false, "on-air")} on, ${count(false, "off-air")} off, ${count(false, "unknown")} unknown${clear}` : "";
  byId("key").textContent = entries.length === 0 ? ""
    : `Levels over ${place.span ? "that" : "the last"} ${place.span ?? "hour"}, ${LEVEL_RANGE_DB} dB from top to bottom. `
      + "A pale notch is a dropout, amber is muted, and grey was not watched.";
  fill(byId("known"), entries.filter(entry => !entry.backup || entry.state === "on-air").map(entry => Object.assign(
    element("li", `${entry.state} ${kindOf(entry)}`,
      element("b", "", entry.name ?? (report.known ? "Stranger" : entry.class)),
      element("span", "number", megahertz(entry.frequencyHz)),
      element("span", "state", entry.words),
      element("span", "number", entry.level ?? ""),
      ...period ? [levelStrip(period, period.transmitters.find(series => isSame(entry, series)), entry.frequencyHz, place.at)] : []),
    { title: entry.title ?? "" })));
}

/** @param {import("./page.js").View} view @param {object[]} events */
export function showEvents({ now, isInView }, events) {
  // An event is told a little after it happened, and a departure later than an arrival.
  const happened = event => Date.parse(event.event === "off-air" ? event.lastHeard : event.firstHeard);
  const latest = events.filter(isInView).sort((a, b) => happened(a) - happened(b)).slice(-EVENTS_SHOWN).reverse();
  fill(byId("events"), latest.map(event =>
    element("li", event.event, link(addressOf(around("hour", happened(event), now)), element("time", "", clock(happened(event))), news(event)))));
}
