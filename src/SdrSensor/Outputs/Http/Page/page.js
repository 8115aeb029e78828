// The status page: asks the node for its news, and shows each part.

import { addressOf, here } from "./address.js";
import { showBand } from "./band.js";
import { byId, element, fill, link } from "./dom.js";
import { Past } from "./past.js";
import { frequencyAt } from "./plots.js";
import { listenForRewinding, showRewind } from "./rewind.js";
import { showEvents, showRoll } from "./roll.js";
import { showSignals } from "./signals.js";
import { dayStrip } from "./strips.js";
import { MARKS, duration } from "./words.js";

const POLL_MS = 1000, TIMEOUT_MS = 4000, DAY_EVERY_MS = 10_000, WATERFALL_ROWS = 60;

// The levels of a live page need only enough columns to tell which channels were watched.
const LIVE_COLUMNS = 200;

// A period is asked for again only when the page's width has changed by this much.
const COLUMNS_AT_A_TIME = 200, MOST_COLUMNS = 1200;

const past = new Past(show);
let report = null, sweeps = [], events = [], day = null, trouble = null, showsSpurs = false;
let sweepsQuery = "", dayAsked = -Infinity, lastNews = "", polls = 0;

/**
 * @typedef {object} View All that a part of the page is drawn from.
 * @property {object} report The latest.
 * @property {number} now The time by the node's clock, which may not be the browser's.
 * @property {boolean} isStale Whether the report can no longer be believed.
 * @property {object[]} sweeps The latest spectra of what is in view.
 * @property {import("./address.js").Place} place
 * @property {object} [channel] The one that is zoomed in on.
 * @property {(signal: {frequencyHz: number, bandwidthHz?: number}) => boolean} isInView
 * @property {Past} past
 * @property {?object} period What /api/past says of the period, once it has.
 * @property {?object} shown The same for the moment if one is chosen, or else for the period.
 */

/** @param {string} path @returns {Promise<Response>} */
const get = path => fetch(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });

/** @returns {object|undefined} */
const zoomed = () => report?.channels.find(channel => channel.channel === here().channel);

/** @param {object} [channel] @returns {string} */
const edgesOf = channel => channel ? `&lowHz=${channel.lowHz}&highHz=${channel.highHz}` : "";

/** An impaired node can free no channel, but what it says is still true. @returns {boolean} */
const isStale = () => trouble !== null && !/^(impaired|starting): /.test(trouble);

/** @returns {View} */
function currentView() {
  const place = here(), channel = zoomed(), { lowHz, highHz } = channel ?? { lowHz: -Infinity, highHz: Infinity };
  const isInView = ({ frequencyHz, bandwidthHz = 0 }) => frequencyHz + bandwidthHz / 2 >= lowHz && frequencyHz - bandwidthHz / 2 <= highHz;
  const now = Math.max(Date.parse(report?.time) || 0, Date.parse(day?.to) || 0), period = past.period.answer;
  const shown = place.at ? past.moment.answer : period;
  return { report, now, isStale: isStale(), sweeps: sweepsQuery === edgesOf(channel) ? sweeps : [], place, channel, isInView, past, period, shown };
}

/** @param {View} view */
function showChannels({ channel: chosen, isStale }) {
  const details = [];
  fill(byId("channels"), report.channels.map(channel => {
    // Old news of an empty channel is no news.
    const isOld = isStale && channel.state === "free";
    const state = isOld ? "unknown" : channel.state;
    const label = state === "free" ? "✓ free" : state === "unknown" ? "?" : `${MARKS[channel.reason][0]} ${MARKS[channel.reason][2]}`;
    const detail = isOld ? "stale" : channel.reason ?? (channel.available ? "available" : "not available");
    const title = `${channel.lowHz / 1e6}-${channel.highHz / 1e6} MHz: ${state}, ${detail}`;
    const tile = link(addressOf({ channel: channel === chosen ? undefined : channel.channel }), element("b", "", channel.channel), label);
    const present = `${title}${state === "free" ? `, clear for ${duration(channel.clearForSeconds)}` : ""}`;
    details.push(`Channel ${channel.channel}, ${here().span ? title.split(":")[0] : present}`);
    return element("li", state + (channel.available && !isOld ? " available" : ""), Object.assign(tile, { title, ariaCurrent: `${channel === chosen}` }));
  }));
  byId("view").textContent = details[report.channels.indexOf(chosen)] ?? "Spectrum";
  Object.assign(byId("whole"), { hidden: chosen === undefined, href: addressOf({ channel: undefined }) });
}

/** @param {View} view */
function showDay({ channel }) {
  const total = seconds => seconds.reduce((sum, part) => sum + part, 0);
  const rows = (day?.channels ?? []).filter(row => channel === undefined || row.channel === channel.channel).flatMap(row => {
    const [free, occupied] = [total(row.freeSeconds), total(row.occupiedSeconds)];
    return [
      element("b", "", row.channel),
      free > 0 ? element("span", "number free", `free ${duration(free)}`) : element("span", "number", occupied > 0 ? "never free" : "unknown"),
      dayStrip(row, day.slotSeconds, `Free for ${duration(free)} and occupied for ${duration(occupied)}`),
    ];
  });
  fill(byId("day"), [...rows, element("div", "axis", ...["24 h ago", "12 h", "now"].map(text => element("span", "", text)))]);
}

function showTrouble() {
  const isDeaf = trouble?.startsWith("deaf: ") ?? false;
  const deafChannels = (report?.channels ?? []).filter(channel => channel.reason === "deaf").map(channel => channel.channel).join(", ");
  const banner = isDeaf ? `This node is ${trouble}. No channel is free until it hears again.`
    : isStale() ? `Stale data. ${trouble === "" ? "The node is not answering." : `The node says ${trouble}.`}`
    : deafChannels ? `This node is deaf on channel ${deafChannels}: it would miss a weak microphone there. Look for a source of noise or overload.`
    : trouble !== null ? `This node is ${trouble}.`
    : "";
  document.body.classList.toggle("stale", isStale());
  Object.assign(byId("trouble"), { hidden: banner === "", className: isDeaf ? "deaf" : "" });
  fill(byId("trouble"), [banner]);
}

function show() {
  showTrouble();
  if (report === null) {
    return;
  }

  const place = here(), width = Math.min(MOST_COLUMNS, COLUMNS_AT_A_TIME * Math.ceil(byId("plot").clientWidth / COLUMNS_AT_A_TIME));
  past.follow(place, zoomed(), place.span ? width : LIVE_COLUMNS, currentView().now);
  const view = currentView(), count = state => `${report.channels.filter(channel => channel.state === state).length} ${state}`;
  const counts = view.isStale ? [] : [["free", "occupied", "unknown"].map(count).join(", ")];
  Object.entries({ "zoomed": view.channel, "rewound": place.span, "has-list": report.known })
    .forEach(([name, value]) => document.body.classList.toggle(name, value !== undefined));
  document.title = `${report.node} - sdr-sensor`;
  byId("node").textContent = report.node;
  byId("summary").textContent = [report.source, ...counts, `as of ${new Date(report.time).toLocaleString()}`].join(" · ");
  showChannels(view);
  showRewind(view);
  showBand(view, showsSpurs);
  showRoll(view);
  showEvents(view, events);
  showDay(view);
  showSignals(view, showsSpurs);
}

/** The last known sweep is asked for again. If it does not come back the same, the node has restarted. @returns {Promise<[string, object[]]>} */
async function fetchSweeps() {
  const query = edgesOf(zoomed()), kept = query === sweepsQuery ? sweeps : [], last = kept.at(-1);
  const fresh = await (await get(`api/spectrum?after=${(last?.sweep ?? 1) - 1}${query}`)).json();
  return [query, [...fresh[0]?.time === last?.time ? kept.slice(0, -1) : [], ...fresh].slice(-WATERFALL_ROWS)];
}

/** Only the latest poll goes on, so a zoom can start one at once. */
async function poll() {
  const mine = ++polls;
  try {
    const [health, latest] = await Promise.all(["healthz", "api/report"].map(get)), before = report?.time;
    report = latest.ok ? await latest.json() : report;
    const verdict = health.ok ? null : (await health.text()).trim(), spectra = await fetchSweeps();
    if (report?.known && (report.time !== before || trouble !== null || events.length === 0)) {
      events = await (await get("api/events")).json();
    }

    if (performance.now() - dayAsked > DAY_EVERY_MS || day?.channels.length === 0) {
      day = await (await get("api/day")).json();
      dayAsked = performance.now();
    }

    if (mine === polls) {
      [sweepsQuery, sweeps] = spectra;
      trouble = verdict;
    }
  } catch {
    trouble = "";
  }

  if (mine === polls) {
    const news = JSON.stringify([report?.time, sweeps.at(-1)?.time, sweepsQuery, trouble, day?.to]);
    setTimeout(() => mine === polls && poll(), POLL_MS);
    if (news !== lastNews) {
      lastNews = news;
      show();
    }
  }
}

byId("marks").textContent = Object.values(MARKS).map(([mark, , word]) => `${mark}\u00a0${word}`).join(" \u00a0 ");
byId("spurs").addEventListener("click", () => {
  showsSpurs = !showsSpurs;
  show();
});
byId("events").addEventListener("click", () => byId("tools").scrollIntoView({ block: "nearest" }));
byId("plot").addEventListener("click", ({ clientX }) => {
  const { place, period } = currentView(), drawn = place.span ? period : sweeps.at(-1);
  const hertz = drawn ? frequencyAt(byId("spectrum"), drawn, clientX) : NaN;
  const channel = report?.channels.find(({ lowHz, highHz }) => lowHz <= hertz && hertz < highHz);
  location.hash = addressOf({ channel: zoomed() ? undefined : channel?.channel });
});
listenForRewinding(currentView, show);
addEventListener("hashchange", () => {
  byId("saved").textContent = "";
  show();
  poll();
});
addEventListener("resize", show);
poll();
