// The status page. Names come from users, so they reach the document only as text, never as markup.

const POLL_MS = 1000, TIMEOUT_MS = 4000, WATERFALL_ROWS = 60, AXIS_PX = 38;

const MARKS = { microphone: ["▼", "#e0392d"], tv: ["■", "#9c4dcc"], other: ["◆", "#e07b00"], spur: ["○", "#8a939e"] };

const WHY = {
  "tp": "its carrier is wider than a CW's (T_p)",
  "ta": "its carrier lacks a CW's symmetry (T_a)",
  "steady": "a steady carrier with no modulation",
  "weak": "too weak to be a microphone that matters",
  "fm-sidebands": "it has FM sidebands, such as a tone key's",
  "deviation": "its frequency moves as with sound",
  "constant-envelope": "many lines with one constant envelope: FM",
  "spread": "the flat spectrum of a digital microphone",
  "symbol-rate": "it has a digital microphone's symbol rate",
  "fsk": "its frequency is keyed, as by a digital microphone",
  "unexplained": "strong, and nothing explains it",
  "clipping": "a product of clipping in the receiver",
  "intermodulation": "the tuner's own product of stronger signals",
  "keyed": "it switches on and off",
  "burst": "a short burst",
  "comb": "a comb of unrelated lines",
  "noise-like": "a narrow band of noise",
  "dc": "the receiver's own line at its centre frequency",
  "iq-image": "the receiver's mirror image of a stronger signal",
  "alias": "a wide signal beyond the other edge of the passband, folded back",
  "atsc-pilot": "an ATSC pilot with data above it",
  "cyclic-prefix": "the cyclic prefix of OFDM television",
  "energy": "too wide for a microphone",
  "memory": "known as a microphone, and on ever since",
};

let report = null, sweeps = [], trouble = null;

/** @param {string} tag @param {string} className @param {...(Node|string)} children @returns {HTMLElement} */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @param {string} id @returns {HTMLElement} */
const byId = id => document.getElementById(id);

/** @param {string} path @returns {Promise<Response>} */
const get = path => fetch(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });

function showChannels() {
  byId("channels").replaceChildren(...report.channels.map(channel => {
    // Old news of an empty channel is no news.
    const isOld = trouble !== null && channel.state === "free";
    const state = isOld ? "unknown" : channel.state;
    const label = state === "free" ? "✓ free" : state === "unknown" ? "?" : `${MARKS[channel.reason][0]} ${channel.reason.replace("microphone", "mic")}`;
    const tile = element("li", state + (channel.available && !isOld ? " available" : ""), element("b", "", channel.channel), label);
    const detail = isOld ? "stale" : channel.reason ?? `for ${channel.clearForSeconds} s${channel.available ? ", available" : ""}`;
    tile.title = `${channel.lowHz / 1e6}-${channel.highHz / 1e6} MHz: ${state}, ${detail}`;
    return tile;
  }));
}

function showEmitters() {
  const occupantsFirst = report.emitters.toSorted((a, b) => (a.class === "spur") - (b.class === "spur"));
  byId("emitters").replaceChildren(...occupantsFirst.map(emitter => element("tr", emitter.class,
    element("td", "number", (emitter.frequencyHz / 1e6).toFixed(4)),
    element("td", "", `${MARKS[emitter.class][0]}\u00a0${emitter.class}`),
    element("td", "number", emitter.cn0DbHz?.toFixed(1) ?? ""),
    element("td", "number wide", (emitter.bandwidthHz / 1e3).toFixed(1)),
    element("td", "number wide", emitter.tp?.toFixed(1) ?? ""),
    element("td", "number wide", emitter.ta?.toFixed(2) ?? ""),
    element("td", "", emitter.decidedBy.map(name => WHY[name] ?? name).join("; ")))));
}

/** Clears a canvas and sizes it for the screen. @param {string} id @returns {[CanvasRenderingContext2D, number, number]} */
function surface(id) {
  const canvas = byId(id), { clientWidth: width, clientHeight: height } = canvas, pen = canvas.getContext("2d");
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "11px system-ui, sans-serif";
  pen.fillStyle = getComputedStyle(byId("summary")).color;
  return [pen, width, height];
}

/** @param {number} lowDb @param {number} highDb */
function drawSpectrum(lowDb, highDb) {
  const [pen, width, height] = surface("spectrum"), { lowHz, highHz, levels, unit } = sweeps.at(-1), bottom = height - 16;
  const x = hertz => AXIS_PX + (width - AXIS_PX) * (hertz - lowHz) / (highHz - lowHz);
  const y = db => bottom - (bottom - 20) * (db - lowDb) / (highDb - lowDb);
  pen.fillText(unit, 0, 10);
  pen.fillText("MHz", 0, height - 3);
  pen.strokeStyle = "#8884";
  for (let step = highDb - lowDb > 60 ? 20 : 10, db = Math.ceil(lowDb / step) * step; db <= highDb; db += step) {
    pen.fillText(db, 0, y(db) + 3);
    pen.strokeRect(AXIS_PX, y(db), width, 0);
  }

  pen.textAlign = "center";
  let labelled = -Infinity;
  for (const channel of report.channels) {
    const left = x(channel.lowHz);
    pen.strokeRect(left, 0, 0, bottom);
    if (left - labelled > 44 && left < width - 14) {
      pen.fillText(channel.lowHz / 1e6, labelled = left, height - 3);
    }
  }

  pen.beginPath();
  levels.forEach((db, i) => db === null || pen[i > 0 && levels[i - 1] !== null ? "lineTo" : "moveTo"](x(lowHz + (i + 0.5) * (highHz - lowHz) / levels.length), y(db)));
  pen.strokeStyle = "#2f7fd1";
  pen.stroke();
  for (const emitter of report.emitters) {
    const column = Math.floor(levels.length * (emitter.frequencyHz - lowHz) / (highHz - lowHz));
    if (column >= 0 && column < levels.length) {
      pen.font = `${emitter.class === "spur" ? 9 : 15}px system-ui, sans-serif`;
      pen.fillStyle = MARKS[emitter.class][1];
      pen.fillText(MARKS[emitter.class][0], x(emitter.frequencyHz), y(Math.max(...levels.slice(Math.max(0, column - 1), column + 2).map(db => db ?? lowDb))) - 3);
    }
  }
}

/** @param {number} lowDb @param {number} highDb */
function drawWaterfall(lowDb, highDb) {
  const [pen, width, height] = surface("waterfall"), depth = Math.max(15, sweeps.length);
  pen.fillText("now", 0, 10);
  pen.fillText(`-${Math.round((Date.parse(sweeps.at(-1).time) - Date.parse(sweeps[0].time)) / 1000)} s`, 0, Math.max(24, height * sweeps.length / depth - 2));

  // Each pixel takes the peak of its columns, so that a narrow line survives a narrow screen.
  const columns = Math.min(sweeps.at(-1).levels.length, width - AXIS_PX), image = new ImageData(columns, depth);
  sweeps.toReversed().forEach(({ levels }, row) => levels.forEach((db, i) => {
    const at = 4 * (row * columns + Math.floor(i * columns / levels.length)), heat = (db - lowDb) / (highDb - lowDb);
    if (db !== null && 20 + 290 * heat >= image.data[at + 1]) {
      image.data.set([600 * heat - 110, 20 + 290 * heat, 80 + 260 * heat * (1 - heat), 255], at);
    }
  }));
  const pixels = new OffscreenCanvas(columns, depth);
  pixels.getContext("2d").putImageData(image, 0, 0);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(pixels, AXIS_PX, 0, width - AXIS_PX, height);
}

function show() {
  document.body.classList.toggle("stale", trouble !== null);
  Object.assign(byId("trouble"), { hidden: trouble === null, textContent: trouble === null ? "" : `Stale data. ${trouble}` });
  if (report === null) {
    return;
  }

  const count = state => `${report.channels.filter(channel => channel.state === state).length} ${state}`;
  document.title = `${report.node} - sdr-sensor`;
  byId("node").textContent = report.node;
  byId("summary").textContent = [report.source, ...trouble === null ? [["free", "occupied", "unknown"].map(count).join(", ")] : [], `as of ${new Date(report.time).toLocaleString()}`].join(" · ");
  showChannels();
  showEmitters();
  const seen = sweeps.at(-1)?.levels.filter(db => db !== null) ?? [];
  if (seen.length > 0) {
    const lowDb = Math.min(...seen) - 2, highDb = Math.max(...seen, lowDb + 20);
    drawSpectrum(lowDb, highDb);
    drawWaterfall(lowDb, highDb);
  }
}

async function poll() {
  const before = [report?.time, sweeps.at(-1)?.time, trouble].join();
  try {
    // The last known sweep is asked for again. If it does not come back the same, the node has restarted.
    const last = sweeps.at(-1), [health, latest, spectra] = await Promise.all(["healthz", "api/report", `api/spectrum?after=${(last?.sweep ?? 1) - 1}`].map(get));
    const fresh = await spectra.json();
    sweeps = [...fresh[0]?.time === last?.time ? sweeps.slice(0, -1) : [], ...fresh].slice(-WATERFALL_ROWS);
    report = latest.ok ? await latest.json() : report;
    trouble = health.ok ? null : `The node says ${(await health.text()).trim()}.`;
  } catch {
    trouble = "The node is not answering.";
  }

  setTimeout(poll, POLL_MS);
  if ([report?.time, sweeps.at(-1)?.time, trouble].join() !== before) {
    show();
  }
}

addEventListener("resize", show);
poll();
