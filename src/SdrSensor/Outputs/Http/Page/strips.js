// Small pictures of time, from left to right.

import { boxes } from "./dom.js";
import { slotOf, wasWatched } from "./past.js";
import { level } from "./words.js";

export const LEVEL_RANGE_DB = 40;

const DAY_HEIGHT = 12, LEAST_HEIGHT = 3;

/**
 * A transmitter's level: solid up to its lowest in each slot, and pale from there to its highest.
 * @param {object} period @param {object} [series] @param {number} hertz @param {number} [at] The chosen moment. @returns {SVGElement}
 */
export function levelStrip(period, series, hertz, at) {
  const { slots = [], lowest = [], highest = [] } = series ?? {}, topDb = Math.max(...highest), all = [...period.waterfall.keys()];
  const bar = (db, i) => {
    const top = Math.min(LEVEL_RANGE_DB - 1, topDb - db);
    return [slots[i], top, 1, LEVEL_RANGE_DB - top];
  };
  const isMuted = i => 2 * series.mutedSeconds[i] > series.onSeconds[i];
  const label = series ? `Between ${level(Math.min(...lowest), period.unit)} and ${level(topDb, period.unit)}` : "Not heard";
  return boxes(all.length, LEVEL_RANGE_DB, label, {
    unwatched: all.filter(slot => !wasWatched(period, slot, hertz) && !slots.includes(slot)).map(slot => [slot, 0, 1, LEVEL_RANGE_DB]),
    highest: highest.map(bar),
    lowest: lowest.map(bar).filter((_, i) => !isMuted(i)),
    muted: lowest.map(bar).filter((_, i) => isMuted(i)),
    cursor: at ? [[slotOf(period, at) + 0.5, 0, 0, LEVEL_RANGE_DB]] : [],
  });
}

/** A channel's day, with free time from the bottom and occupied time from the top. Either shows, however short. @returns {SVGElement} */
export function dayStrip({ freeSeconds, occupiedSeconds }, slotSeconds, label) {
  const heightOf = seconds => seconds && Math.max(LEAST_HEIGHT, DAY_HEIGHT * seconds / slotSeconds);
  const occupied = occupiedSeconds.map((seconds, slot) => Math.min(heightOf(seconds), DAY_HEIGHT - (freeSeconds[slot] && LEAST_HEIGHT)));
  return boxes(freeSeconds.length, DAY_HEIGHT, label, {
    free: freeSeconds.map((seconds, slot) => [slot, DAY_HEIGHT - heightOf(seconds), 1, heightOf(seconds)]),
    occupied: occupied.map((height, slot) => [slot, 0, 1, height]),
  });
}
