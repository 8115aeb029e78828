// The page's canvases.

import { MARKS, duration } from "./words.js";

const AXIS_PX = 38, LABEL_PX = 14, LABEL_ROWS = 4;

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
 * @param {HTMLCanvasElement} canvas @param {object} sweep @param {[number, number]} range The levels at the bottom and the top.
 * @param {number[]} ticksHz @param {{emitter: object, label: ?HTMLElement}[]} markers Those that come first get the room for their labels.
 */
export function drawSpectrum(canvas, { lowHz, highHz, levels, unit }, [lowDb, highDb], ticksHz, markers) {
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

  pen.beginPath();
  levels.forEach((db, i) => db === null || pen[i > 0 && levels[i - 1] !== null ? "lineTo" : "moveTo"](x(lowHz + i * (highHz - lowHz) / levels.length), y(db)));
  pen.strokeStyle = "#2f7fd1";
  pen.stroke();

  const spots = markers.map(({ emitter, label }) => {
    const hertz = Math.max(lowHz, Math.min(highHz, emitter.frequencyHz)), column = Math.min(levels.length - 1, Math.round(levels.length * (hertz - lowHz) / (highHz - lowHz)));
    return { kind: emitter.class, label, left: x(hertz), top: y(Math.max(...levels.slice(Math.max(0, column - 1), column + 2).map(db => db ?? lowDb))) - 3 };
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

/** @param {HTMLCanvasElement} canvas @param {object[]} sweeps @param {[number, number]} range */
export function drawWaterfall(canvas, sweeps, [lowDb, highDb]) {
  const [pen, width, height] = surface(canvas), depth = Math.max(15, sweeps.length);
  pen.fillText("now", 0, 10);
  pen.fillText(`-${duration((Date.parse(sweeps.at(-1).time) - Date.parse(sweeps[0].time)) / 1000)}`, 0, Math.max(24, height * sweeps.length / depth - 2), AXIS_PX - 2);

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

/** One column for each slot, filled by its shares. Any occupied time shows, however short. @param {object} channel @param {number} slotSeconds @returns {HTMLCanvasElement} */
export function dayStrip({ freeSeconds, occupiedSeconds }, slotSeconds) {
  const height = 12, canvas = Object.assign(document.createElement("canvas"), { width: freeSeconds.length, height }), pen = canvas.getContext("2d");
  freeSeconds.forEach((seconds, slot) => {
    const occupied = occupiedSeconds[slot] && Math.max(3, Math.round(height * occupiedSeconds[slot] / slotSeconds));
    pen.fillStyle = "#b3261e";
    pen.fillRect(slot, height, 1, -occupied);
    pen.fillStyle = "#7cc483";
    pen.fillRect(slot, height - occupied, 1, -Math.round(height * seconds / slotSeconds));
  });
  return canvas;
}
