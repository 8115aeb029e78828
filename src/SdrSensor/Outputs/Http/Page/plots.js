// The page's canvases.

import { MARKS } from "./words.js";

const AXIS_PX = 38, LABEL_PX = 14, LABEL_ROWS = 4;

// Viridis, as in the command's plots. It has no grey, which is kept for what was not watched.
const HEAT = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]], UNWATCHED = [150, 150, 150, 110];

/** Clears a canvas and sizes it for the screen. @param {HTMLCanvasElement} canvas @returns {[CanvasRenderingContext2D, number, number]} */
function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas, pen = canvas.getContext("2d");
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "11px system-ui, sans-serif";
  pen.fillStyle = getComputedStyle(document.getElementById("summary")).color;
  return [pen, width, height];
}

/** The frequency under a point of the spectrum. @param {HTMLCanvasElement} canvas @param {object} sweep @param {number} clientX @returns {number} */
export const frequencyAt = (canvas, { lowHz, highHz }, clientX) =>
  lowHz + (highHz - lowHz) * (clientX - canvas.getBoundingClientRect().left - AXIS_PX) / (canvas.clientWidth - AXIS_PX);

/** Puts a label in the lowest row above its marker that has room, or hides it. @returns {?number} The label's lower edge. */
function place(label, x, y, width, taken) {
  const size = label.offsetWidth, left = Math.max(AXIS_PX, Math.min(width - size, x - size / 2));
  for (let top = y - LABEL_PX; top >= 0; top -= 2) {
    if (!taken.some(box => left < box.right + 4 && left + size + 4 > box.left && Math.abs(top - box.top) < LABEL_PX)) {
      taken.push({ left, right: left + size, top });
      Object.assign(label.style, { left: `${left}px`, top: `${top}px` });
      return top + LABEL_PX;
    }
  }

  label.hidden = true;
  return null;
}

/**
 * @param {HTMLCanvasElement} canvas @param {{lowHz: number, highHz: number, unit: string, levels: ?number[], mean?: ?number[]}} spectrum
 * @param {[number, number]} range The levels at the bottom and the top.
 * @param {number[]} ticksHz @param {{emitter: object, label: ?HTMLElement}[]} markers Those that come first get the room for their labels.
 */
export function drawSpectrum(canvas, { lowHz, highHz, levels, mean, unit }, [lowDb, highDb], ticksHz, markers) {
  const [pen, width, height] = surface(canvas), bottom = height - 16, headroom = 20 + (markers.some(marker => marker.label) ? LABEL_ROWS * LABEL_PX : 0);
  const x = hertz => AXIS_PX + (width - AXIS_PX) * (hertz - lowHz) / (highHz - lowHz);
  const y = db => bottom - (bottom - headroom) * (db - lowDb) / (highDb - lowDb);
  pen.fillText(unit, 0, 10);
  pen.fillText("MHz", 0, height - 3);
  pen.strokeStyle = "#8884";
  for (let step = highDb - lowDb > 60 ? 20 : 10, db = Math.ceil(lowDb / step) * step; db <= highDb; db += step) {
    pen.fillText(db, 0, y(db) + 3);
    pen.strokeRect(AXIS_PX, y(db), width, 0);
  }

  pen.textAlign = "center";
  let labelled = -Infinity;
  for (const tickHz of ticksHz) {
    const left = x(tickHz);
    pen.strokeRect(left, 0, 0, bottom);
    if (left - labelled > 40 && left < width - 14) {
      pen.fillText(Math.round(tickHz / 1e3) / 1e3, labelled = left, height - 3);
    }
  }

  // Each column is a level line, so that one between two gaps still shows.
  for (const [trace, colour] of [[mean ?? [], "#8a939e"], [levels, "#2f7fd1"]]) {
    const edge = i => x(lowHz + i * (highHz - lowHz) / trace.length);
    pen.beginPath();
    trace.forEach((db, i) => {
      if (db !== null) {
        pen[i > 0 && trace[i - 1] !== null ? "lineTo" : "moveTo"](edge(i), y(db));
        pen.lineTo(edge(i + 1), y(db));
      }
    });
    pen.strokeStyle = colour;
    pen.stroke();
  }

  const spots = markers.map(({ emitter, label }) => {
    const hertz = Math.max(lowHz, Math.min(highHz, emitter.frequencyHz));
    const column = Math.min(levels.length - 1, Math.round(levels.length * (hertz - lowHz) / (highHz - lowHz)));
    const peakDb = Math.max(...levels.slice(Math.max(0, column - 1), column + 2).map(db => db ?? lowDb));
    return { kind: emitter.class, label, left: x(hertz), top: y(peakDb) - 3 };
  });
  const taken = spots.filter(spot => spot.kind !== "spur").map(({ left, top }) => ({ left: left - 2, right: left + 2, top: top - 12 }));
  pen.strokeStyle = "#8888";
  for (const { kind, label, left, top } of spots) {
    pen.font = `${kind === "spur" ? 9 : 15}px system-ui, sans-serif`;
    pen.fillStyle = MARKS[kind][1];
    pen.fillText(MARKS[kind][0], left, top);
    const foot = label && place(label, left, top - 12, width, taken);
    if (foot) {
      pen.strokeRect(left, foot, 0, top - 12 - foot);
    }
  }
}

/** @param {number} share From 0 to 1. The weakest signals get the most of the colours. @returns {number[]} */
function heat(share) {
  const place = (HEAT.length - 1) * Math.max(0, Math.min(1, share)) ** 0.7, below = Math.min(HEAT.length - 2, Math.floor(place));
  return [...HEAT[below].map((part, i) => part + (HEAT[below + 1][i] - part) * (place - below)), 255];
}

/**
 * @param {HTMLCanvasElement} canvas @param {?(?number[])[]} rows The oldest first. @param {[number, number]} range
 * @param {[number, string][]} ticks Each label's place, in rows from the oldest. @param {number} [chosen] The row to mark.
 */
export function drawWaterfall(canvas, rows, [lowDb, highDb], ticks, chosen) {
  const [pen, width, height] = surface(canvas), y = row => height * (1 - row / rows.length);
  ticks.forEach(([row, text]) => pen.fillText(text, 0, Math.max(10, Math.min(height - 2, y(row) + 4)), AXIS_PX - 2));

  // Each pixel takes the peak of its cells, so that a narrow line or a short burst survives a small screen.
  const across = Math.min(rows.findLast(Boolean)?.length ?? 1, width - AXIS_PX), down = Math.min(rows.length, height);
  const peaks = new Float32Array(across * down).fill(-Infinity), image = new ImageData(across, down);
  rows.toReversed().forEach((levels, row) => levels?.forEach((db, i) => {
    const at = Math.floor(row * down / rows.length) * across + Math.floor(i * across / levels.length);
    peaks[at] = Math.max(peaks[at], db ?? -Infinity);
  }));
  const colours = Array.from({ length: 256 }, (_, i) => heat(i / 255));
  const colourOf = db => colours[Math.max(0, Math.min(255, Math.round(255 * (db - lowDb) / (highDb - lowDb))))];
  peaks.forEach((db, at) => image.data.set(db === -Infinity ? UNWATCHED : colourOf(db), 4 * at));
  const pixels = new OffscreenCanvas(across, down);
  pixels.getContext("2d").putImageData(image, 0, 0);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(pixels, AXIS_PX, 0, width - AXIS_PX, height);
  if (chosen !== undefined) {
    pen.strokeStyle = "#ff5a4d";
    pen.strokeRect(AXIS_PX - 3, y(chosen + 1) - 1, width, y(chosen) - y(chosen + 1) + 2);
  }
}
