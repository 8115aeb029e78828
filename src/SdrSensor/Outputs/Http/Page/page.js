// The status page. Names come from users, so they reach the document only as text, never as markup.

import { dayStrip, drawSpectrum, drawWaterfall, frequencyAt } from "./plots.js";
import { MARKS, WHY, clock, duration, figure, megahertz, news, width } from "./words.js";

const POLL_MS = 1000, TIMEOUT_MS = 4000, DAY_EVERY_MS = 10_000, WATERFALL_ROWS = 60, EVENTS_SHOWN = 8;

let report = null, sweeps = [], events = [], day = null, trouble = null, showsSpurs = false;
let sweepsQuery = "", dayAsked = -Infinity, shown = "", polls = 0;

/** @param {string} tag @param {string} className @param {...(Node|string)} children @returns {HTMLElement} */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @param {string} id @returns {HTMLElement} */
const byId = id => document.getElementById(id);

/** Leaves what has not changed in place, so that a finger or the keyboard's focus on it is not lost. @param {string} id @param {HTMLElement[]} children */
function fill(id, children) {
  const parent = byId(id);
  if (parent.children.length !== children.length) {
    parent.replaceChildren(...children);
  } else {
    children.forEach((child, i) => child.isEqualNode(parent.children[i]) || parent.children[i].replaceWith(child));
  }
}

/** @param {string} path @returns {Promise<Response>} */
const get = path => fetch(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });

/** The zoom is kept in the address, so that it can be bookmarked and Back undoes it. @param {object} channel @returns {string} */
const anchor = channel => `#${new URLSearchParams({ channel: channel.channel })}`;

/** @returns {object|undefined} */
const zoomed = () => report?.channels.find(channel => channel.channel === new URLSearchParams(location.hash.slice(1)).get("channel"));

/** @param {{frequencyHz: number, bandwidthHz?: number}} signal @returns {boolean} */
function isInView({ frequencyHz, bandwidthHz = 0 }) {
  const { lowHz, highHz } = zoomed() ?? { lowHz: -Infinity, highHz: Infinity };
  return frequencyHz + bandwidthHz / 2 >= lowHz && frequencyHz - bandwidthHz / 2 <= highHz;
}

/** @param {object} emitter @returns {boolean} */
const isStranger = emitter => report.known !== undefined && emitter.name === undefined && ["microphone", "other"].includes(emitter.class);

const listedEmitters = () => report.emitters.filter(emitter => isInView(emitter) && (showsSpurs || emitter.class !== "spur"));

function showChannels() {
  const chosen = zoomed(), details = [];
  fill("channels", report.channels.map(channel => {
    // Old news of an empty channel is no news.
    const isOld = trouble !== null && channel.state === "free";
    const state = isOld ? "unknown" : channel.state;
    const label = state === "free" ? "✓ free" : state === "unknown" ? "?" : `${MARKS[channel.reason][0]} ${channel.reason.replace("microphone", "mic")}`;
    const link = Object.assign(element("a", "", element("b", "", channel.channel), label), { href: channel === chosen ? "#" : anchor(channel), ariaCurrent: `${channel === chosen}` });
    const detail = isOld ? "stale" : channel.reason ?? (channel.available ? "available" : "not available");
    link.title = `${channel.lowHz / 1e6}-${channel.highHz / 1e6} MHz: ${state}, ${detail}`;
    details.push(`Channel ${channel.channel}, ${link.title}${state === "free" ? `, clear for ${duration(channel.clearForSeconds)}` : ""}`);
    return element("li", state + (channel.available && !isOld ? " available" : ""), link);
  }));
  byId("view").textContent = details[report.channels.indexOf(chosen)] ?? "Spectrum";
  byId("whole").hidden = chosen === undefined;
  document.body.classList.toggle("zoomed", chosen !== undefined);
}

function showKnown() {
  const known = (report.known ?? []).filter(isInView).map(entry => trouble === null ? entry : { ...entry, state: "unknown", since: undefined });
  const count = (backup, state) => known.filter(entry => entry.backup === backup && entry.state === state).length;
  const backups = known.filter(entry => entry.backup).length;
  const row = (className, name, hertz, state) => element("li", className, element("b", "", name), element("span", "", megahertz(hertz)), element("span", "", state));
  const stateOf = entry => entry.backup ? "▲ backup in use" : { "on-air": entry.muted ? "● on air, muted" : "● on air", "off-air": "○ off air", "unknown": "? unknown" }[entry.state];
  byId("show").hidden = report.known === undefined;
  document.body.classList.toggle("listed", report.known !== undefined);
  byId("roll").textContent = `${count(false, "on-air")} on, ${count(false, "off-air")} off, ${count(false, "unknown")} unknown${backups ? `; ${count(true, "off-air")} of ${backups} backups clear` : ""}`;
  fill("known", [
    ...report.emitters.filter(emitter => isStranger(emitter) && isInView(emitter)).map(emitter => row("stranger", "Stranger", emitter.frequencyHz, "▲ not on the list")),
    ...known.filter(entry => !entry.backup || entry.state === "on-air").map(entry => Object.assign(
      row(entry.state + (entry.backup ? " backup" : ""), entry.name, entry.frequencyHz, stateOf(entry)),
      { title: entry.since ? `since ${clock(entry.since)}` : "" })),
  ]);

  // An event is told a little after it happened, and a departure later than an arrival.
  const happened = event => event.event === "off-air" ? event.lastHeard : event.firstHeard;
  fill("events", events.filter(isInView).sort((a, b) => Date.parse(happened(a)) - Date.parse(happened(b))).slice(-EVENTS_SHOWN).reverse()
    .map(event => element("li", event.event, element("time", "", clock(happened(event))), news(event))));
}

function showEmitters() {
  const occupantsFirst = listedEmitters().toSorted((a, b) => (a.class === "spur") - (b.class === "spur"));
  fill("emitters", occupantsFirst.map(emitter => element("tr", emitter.class,
    element("td", "number", megahertz(emitter.frequencyHz)),
    isStranger(emitter) ? element("td", "name stranger", "stranger") : element("td", "name", emitter.name ?? ""),
    element("td", "", `${MARKS[emitter.class][0]}\u00a0${emitter.class}`),
    element("td", "number", emitter.cn0DbHz?.toFixed(0) ?? ""),
    element("td", "number wide", width(emitter.bandwidthHz)),
    element("td", "number wide", figure(emitter.tp)),
    element("td", "number wide", figure(emitter.ta)),
    element("td", "", emitter.decidedBy.map(name => WHY[name] ?? name).join("; ")))));
  const spurs = report.emitters.filter(emitter => emitter.class === "spur" && isInView(emitter)).length;
  Object.assign(byId("spurs"), { hidden: spurs === 0, ariaExpanded: `${showsSpurs}`, textContent: `${showsSpurs ? "Hide" : "Show"} ${spurs} spur${spurs === 1 ? "" : "s"}` });
}

function showPlots() {
  const sweep = sweeps.at(-1), seen = sweep?.levels.filter(db => db !== null) ?? [];
  if (seen.length === 0) {
    byId("labels").replaceChildren();
    ["spectrum", "waterfall"].forEach(id => byId(id).getContext("2d").reset());
    return;
  }

  const lowDb = Math.min(...seen) - 2, range = [lowDb, Math.max(...seen, lowDb + 20)], spanHz = sweep.highHz - sweep.lowHz;
  const tickHz = spanHz > 2e6 ? 10 ** Math.floor(Math.log10(spanHz / 2)) : 1e5;
  const ticksHz = zoomed() || report.channels.length < 2
    ? Array.from({ length: Math.ceil(spanHz / tickHz) }, (_, i) => (Math.ceil(sweep.lowHz / tickHz) + i) * tickHz)
    : report.channels.map(channel => channel.lowHz);
  const markers = listedEmitters()
    .filter(emitter => emitter.frequencyHz + emitter.bandwidthHz / 2 >= sweep.lowHz && emitter.frequencyHz - emitter.bandwidthHz / 2 <= sweep.highHz)
    .toSorted((a, b) => isStranger(b) - isStranger(a))
    .map(emitter => ({ emitter, label: isStranger(emitter) ? element("span", "stranger", `? ${megahertz(emitter.frequencyHz)}`) : emitter.name && element("span", "", emitter.name) }));
  byId("labels").replaceChildren(...markers.map(marker => marker.label).filter(Boolean));
  drawSpectrum(byId("spectrum"), sweep, range, ticksHz, markers);
  drawWaterfall(byId("waterfall"), sweeps, range);
}

function showDay() {
  const total = seconds => seconds.reduce((sum, part) => sum + part, 0), chosen = zoomed();
  const rows = (day?.channels ?? []).filter(row => chosen === undefined || row.channel === chosen.channel).flatMap(row => {
    const [free, occupied] = [total(row.freeSeconds), total(row.occupiedSeconds)], title = `Free for ${duration(free)} and occupied for ${duration(occupied)}`;
    const strip = Object.assign(dayStrip(row, day.slotSeconds), { title, role: "img", ariaLabel: title });
    return [element("b", "", row.channel), strip, element("span", "number", occupied > 0 ? `occupied ${duration(occupied)}` : free > 0 ? `free ${duration(free)}` : "unknown")];
  });
  byId("day").replaceChildren(...rows, element("div", "axis", ...["24 h ago", "12 h", "now"].map(text => element("span", "", text))));
}

function show() {
  const isDeaf = trouble?.startsWith("deaf: ") ?? false;
  const deafChannels = (report?.channels ?? []).filter(channel => channel.reason === "deaf").map(channel => channel.channel);
  const banner = isDeaf ? `This node is ${trouble}. No channel is free until it hears again.`
    : trouble !== null ? `Stale data. ${trouble === "" ? "The node is not answering." : `The node says ${trouble}.`}`
    : deafChannels.length > 0 ? `This node is deaf on channel ${deafChannels.join(", ")}: it would miss a weak microphone there. Look for a source of noise or overload.`
    : "";
  document.body.classList.toggle("stale", trouble !== null);
  Object.assign(byId("trouble"), { hidden: banner === "", textContent: banner, className: isDeaf ? "deaf" : "" });
  if (report === null) {
    return;
  }

  const count = state => `${report.channels.filter(channel => channel.state === state).length} ${state}`;
  document.title = `${report.node} - sdr-sensor`;
  byId("node").textContent = report.node;
  byId("summary").textContent = [report.source, ...trouble === null ? [["free", "occupied", "unknown"].map(count).join(", ")] : [], `as of ${new Date(report.time).toLocaleString()}`].join(" · ");
  showChannels();
  showKnown();
  showEmitters();
  showPlots();
  showDay();
}

/** The last known sweep is asked for again. If it does not come back the same, the node has restarted. @returns {Promise<[string, object[]]>} */
async function fetchSweeps() {
  const channel = zoomed(), query = channel ? `&lowHz=${channel.lowHz}&highHz=${channel.highHz}` : "";
  const kept = query === sweepsQuery ? sweeps : [], last = kept.at(-1);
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
    const now = JSON.stringify([report?.time, sweeps.at(-1)?.time, sweepsQuery, location.hash, trouble, day?.to]);
    setTimeout(() => mine === polls && poll(), POLL_MS);
    if (now !== shown) {
      shown = now;
      show();
    }
  }
}

byId("spurs").addEventListener("click", () => {
  showsSpurs = !showsSpurs;
  show();
});
byId("plot").addEventListener("click", ({ clientX }) => {
  const hertz = sweeps.length > 0 && frequencyAt(byId("spectrum"), sweeps.at(-1), clientX);
  const channel = report?.channels.find(({ lowHz, highHz }) => lowHz <= hertz && hertz < highHz);
  location.hash = channel && !zoomed() ? anchor(channel) : "";
});
addEventListener("hashchange", poll);
addEventListener("resize", show);
poll();
