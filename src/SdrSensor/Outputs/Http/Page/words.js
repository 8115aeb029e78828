// How the report's values are put to a person.

export const MARKS = { microphone: ["▼", "#e0392d"], tv: ["■", "#9c4dcc"], other: ["◆", "#e07b00"], spur: ["○", "#8a939e"] };

export const WHY = {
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
  "listed": "a bare carrier on a listed frequency: muted",
  "memory": "known as a microphone, and on ever since",
};

const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** Three figures at most, such as 218M. @param {?number} value @returns {string} */
export const figure = value => value === null ? "" : Math.abs(value) < 10 ? value.toFixed(2) : COMPACT.format(value);

/** @param {number} hertz @returns {string} */
export const megahertz = hertz => (hertz / 1e6).toFixed(3);

/** @param {number} hertz @returns {string} */
export const width = hertz => hertz >= 999_500 ? `${(hertz / 1e6).toFixed(1)} MHz` : hertz >= 1000 ? `${Math.round(hertz / 1e3)} kHz` : "< 1 kHz";

/** @param {number} seconds @returns {string} */
export const duration = seconds => seconds < 120 ? `${Math.round(seconds)} s` : seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;

/** The time of day, with the date if that is not today's. @param {string} time @returns {string} */
export function clock(time) {
  const moment = new Date(time);
  return moment.toDateString() === new Date().toDateString() ? moment.toLocaleTimeString() : moment.toLocaleString();
}

/** @param {{event: string, name: ?string, frequencyHz: number}} event @returns {string} */
export const news = ({ event, name, frequencyHz }) => ({
  "on-air": `${name} came on at ${megahertz(frequencyHz)} MHz`,
  "off-air": `${name} went off at ${megahertz(frequencyHz)} MHz`,
  "stranger": `A stranger appeared at ${megahertz(frequencyHz)} MHz`,
  "backup": `Something landed on the backup frequency ${megahertz(frequencyHz)} MHz`,
})[event];
