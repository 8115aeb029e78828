// How the report's values are put to a person.

/** Each class's mark, its colour and a short word for it. */
export const MARKS = {
  microphone: ["▼", "#e0392d", "mic"],
  tv: ["■", "#9c4dcc", "TV"],
  other: ["◆", "#e07b00", "other"],
  spur: ["○", "#8a939e", "spur"],
};

export const WHY = {
  "tp": "its carrier is modulated",
  "ta": "its carrier is modulated",
  "steady": "a steady carrier with no modulation",
  "weak": "too weak to be a microphone that matters",
  "fm-sidebands": "it has FM sidebands, such as a tone key's",
  "deviation": "its frequency moves as with sound",
  "constant-envelope": "FM: modulated, at a steady power",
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
  "mixer-image": "the tuner's image of a stronger signal, from the other side of its oscillator",
  "harmonic": "the receiver's own harmonic of a stronger signal",
  "crystal-sideband": "the receiver's copy of a stronger signal, one crystal frequency away",
  "copy": "made in the receiver: it does not keep its frequency and level when the tuning or gain changes",
  "atsc-pilot": "an ATSC pilot with data above it",
  "cyclic-prefix": "the cyclic prefix of OFDM television",
  "energy": "too wide for a microphone",
  "listed": "a bare carrier on a listed frequency: muted",
  "memory": "known as a microphone, and on ever since",
};

/** Three figures, such as 413 or 2.18e8. @param {number} value @returns {string} */
export const figure = value => value.toPrecision(3).replace("e+", "e");

/** @param {number} db @param {string} unit @returns {string} */
export const level = (db, unit) => `${Math.round(db)}\u00a0${unit}`;

/** @param {{powerDbm?: ?number, powerDbfs: ?number, lowerBound?: boolean}} emitter @returns {string} */
export const levelOf = ({ powerDbm, powerDbfs, lowerBound }) =>
  powerDbfs === null ? "" : (lowerBound ? "≥\u00a0" : "") + level(powerDbm ?? powerDbfs, powerDbm === undefined ? "dBFS" : "dBm");

/** @param {number} hertz @returns {string} */
export const megahertz = hertz => (hertz / 1e6).toFixed(3);

/** @param {number} hertz @returns {string} */
export const width = hertz =>
  hertz >= 999_500 ? `${(hertz / 1e6).toFixed(1)} MHz` : hertz >= 1000 ? `${Math.round(hertz / 1e3)} kHz` : "< 1 kHz";

/** @param {number} seconds @returns {string} */
export const duration = seconds =>
  seconds < 120 ? `${Math.round(seconds)} s` : seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;

/** The time of day, with the date if that is not today's. @param {string|number} time @returns {string} */
export function clock(time) {
  const moment = new Date(time);
  return moment.toDateString() === new Date().toDateString() ? moment.toLocaleTimeString() : moment.toLocaleString();
}

/** Such as "Tue, 27 Jan, 18:00 – 18:05". @param {string} from @param {string} to @returns {string} */
export const stretch = (from, to) =>
  new Intl.DateTimeFormat(undefined, { weekday: "short", day: "numeric", month: "short", hour: "numeric", minute: "2-digit" })
    .formatRange(new Date(from), new Date(to));

/** A copy's source or a product's parents, by name where they have one. @param {object} emitter @param {object[]} all @returns {string[]} */
export function origin({ copyOfHz, productOfHz }, all) {
  const nameOf = hertz => all.find(other => other.name && Math.abs(other.frequencyHz - hertz) < 100_000)?.name ?? `${megahertz(hertz)} MHz`;
  const [a, b, c] = productOfHz?.map(nameOf) ?? [];
  return [
    ...copyOfHz ? [`its source is ${nameOf(copyOfHz)}`] : [],
    ...productOfHz ? [`on the intermod ${productOfHz[0] === productOfHz[1] ? `2 × ${a}` : `${a} + ${b}`} − ${c}`] : [],
  ];
}

/** @param {{event: string, name: ?string, frequencyHz: number}} event @returns {string} */
export const news = ({ event, name, frequencyHz }) => ({
  "on-air": `${name} came on at ${megahertz(frequencyHz)} MHz`,
  "off-air": `${name} went off at ${megahertz(frequencyHz)} MHz`,
  "stranger": `A stranger appeared at ${megahertz(frequencyHz)} MHz`,
  "backup": `Something landed on the backup frequency ${megahertz(frequencyHz)} MHz`,
})[event];
