// The spectrum and the waterfall of what is in view.

import { byId, element } from "./dom.js";
import { slotOf, startOf } from "./past.js";
import { drawSpectrum, drawWaterfall } from "./plots.js";
import { isUnlisted } from "./roll.js";
import { duration, megahertz } from "./words.js";

const LEAST_RANGE_DB = 20, LEAST_LIVE_ROWS = 15;

// How many minutes of the local day lie between two labels of a waterfall.
const TICK_MINUTES = { hour: 10, day: 240, week: 1440 };

/** @param {(?number)[]} levels @returns {?[number, number]} The levels at a plot's bottom and top; null if there are none. */
function rangeOf(levels) {
  const seen = levels.filter(db => db !== null), lowDb = Math.min(...seen) - 2;
  return seen.length === 0 ? null : [lowDb, Math.max(...seen, lowDb + LEAST_RANGE_DB)];
}

/** @param {import("./page.js").View} view @param {?object} spectrum @param {?[number, number]} range @param {object[]} signals */
function showSpectrum({ report, channel }, spectrum, range, signals) {
  if (!spectrum || !range) {
    byId("labels").replaceChildren();
    byId("spectrum").getContext("2d").reset();
    return;
  }

  const { lowHz, highHz } = spectrum, spanHz = highHz - lowHz, tickHz = spanHz > 2e6 ? 10 ** Math.floor(Math.log10(spanHz / 2)) : 1e5;
  const ticksHz = channel || report.channels.length < 2
    ? Array.from({ length: Math.ceil(spanHz / tickHz) }, (_, i) => (Math.ceil(lowHz / tickHz) + i) * tickHz)
    : report.channels.map(each => each.lowHz);
  const isStranger = signal => report.known !== undefined && isUnlisted(signal);
  const labelOf = signal =>
    isStranger(signal) ? element("span", "stranger", `? ${megahertz(signal.frequencyHz)}`) : signal.name && element("span", "", signal.name);
  const markers = signals
    .filter(signal => signal.frequencyHz + signal.bandwidthHz / 2 >= lowHz && signal.frequencyHz - signal.bandwidthHz / 2 <= highHz)
    .toSorted((a, b) => isStranger(b) - isStranger(a))
    .map(emitter => ({ emitter, label: labelOf(emitter) }));
  byId("labels").replaceChildren(...markers.map(marker => marker.label).filter(Boolean));
  drawSpectrum(byId("spectrum"), spectrum, range, ticksHz, markers);
}

/** @param {import("./page.js").View} view @param {boolean} showsSpurs */
function showLive(view, showsSpurs) {
  const { report, sweeps } = view, range = rangeOf(sweeps.at(-1)?.levels ?? []);
  showSpectrum(view, sweeps.at(-1), range, report.emitters.filter(emitter => showsSpurs || emitter.class !== "spur"));
  if (range === null) {
    byId("waterfall").getContext("2d").reset();
    return;
  }

  const before = Array(Math.max(0, LEAST_LIVE_ROWS - sweeps.length)).fill(null), rows = [...before, ...sweeps.map(sweep => sweep.levels)];
  const age = `-${duration((Date.parse(sweeps.at(-1).time) - Date.parse(sweeps[0].time)) / 1000)}`;
  drawWaterfall(byId("waterfall"), rows, range, [[rows.length, "now"], ...sweeps.length > 4 ? [[before.length, age]] : []]);
}

/** A moment is drawn to its period's scale, so that moving through it shows what changes. @param {import("./page.js").View} view */
function showPast(view) {
  const { place, period, shown } = view, range = period && rangeOf([...period.peak, ...period.mean, ...shown?.mean ?? []]);

  // The last moment stays until the next has come, so that moving through them does not flicker.
  if (shown !== null || period === null || view.past.moment.error !== null) {
    showSpectrum(view, shown && { ...shown, levels: shown.peak }, range, shown?.transmitters ?? []);
  }

  if (period === null) {
    byId("waterfall").getContext("2d").reset();
    return;
  }

  const format = place.span === "week" ? { weekday: "short" } : { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
  const ticks = [...period.waterfall.keys()]
    .map(slot => [slot, new Date(startOf(period, slot))])
    .filter(([, time]) => (60 * time.getHours() + time.getMinutes()) % TICK_MINUTES[place.span] < period.slotSeconds / 60)
    .map(([slot, time]) => [slot, time.toLocaleString(undefined, format)]);
  drawWaterfall(byId("waterfall"), period.waterfall, range ?? [0, 1], ticks, place.at && slotOf(period, place.at));
}

/** @param {import("./page.js").View} view @param {boolean} showsSpurs */
export const showBand = (view, showsSpurs) => view.place.span ? showPast(view) : showLive(view, showsSpurs);
