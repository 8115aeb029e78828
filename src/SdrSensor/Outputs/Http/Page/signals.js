// The table of all that is heard now. What an operator reads comes first, and the detectors' figures are behind each row's details.

import { byId, element, fill } from "./dom.js";
import { isUnlisted } from "./roll.js";
import { MARKS, WHY, figure, levelOf, megahertz, origin, width } from "./words.js";

// A signal's measured frequency moves a little from report to report, and its details should stay open.
const SAME_ROW_HZ = 30_000;

/** @param {import("./page.js").View} view @param {boolean} showsSpurs */
export function showSignals({ report, isInView }, showsSpurs) {
  const inView = report.emitters.filter(isInView), spurs = inView.filter(emitter => emitter.class === "spur");
  const open = [...byId("emitters").querySelectorAll("details[open]")].map(details => details.dataset);
  const isOpen = emitter => open.some(({ hertz, kind }) => kind === emitter.class && Math.abs(hertz - emitter.frequencyHz) < SAME_ROW_HZ);
  fill(byId("emitters"), [...inView.filter(emitter => emitter.class !== "spur"), ...showsSpurs ? spurs : []].map(emitter => element("tr", emitter.class,
    element("td", "number", megahertz(emitter.frequencyHz)),
    isUnlisted(emitter) ? element("td", "name listed stranger", "stranger") : element("td", "name listed", emitter.name ?? ""),
    element("td", "", `${MARKS[emitter.class][0]}\u00a0${MARKS[emitter.class][2]}`),
    element("td", "number", levelOf(emitter)),
    element("td", "number wide", width(emitter.bandwidthHz)),
    element("td", "", why(emitter, report.emitters, isOpen(emitter))))));
  Object.assign(byId("spurs"), {
    hidden: spurs.length === 0,
    ariaExpanded: `${showsSpurs}`,
    textContent: `${showsSpurs ? "Hide" : "Show"} ${spurs.length} spur${spurs.length === 1 ? "" : "s"}`,
  });
}

/** @param {object} emitter @param {object[]} all @param {boolean} open @returns {HTMLElement} */
function why(emitter, all, open) {
  const reasons = [...new Set(emitter.decidedBy.map(name => WHY[name] ?? name)), ...origin(emitter, all)];
  const paper = (letter, value) => value === null ? [] : ["; T", element("sub", "", letter), ` ${figure(value)}`];
  const figures = element("p", "",
    emitter.lowerBound ? "It overloads the radio, so it is stronger than it reads. " : "",
    `${width(emitter.bandwidthHz)} wide; C/N0 ${emitter.cn0DbHz?.toFixed(0) ?? "?"} dB-Hz`, ...paper("p", emitter.tp), ...paper("a", emitter.ta));
  const details = Object.assign(element("details", "", element("summary", "", reasons.join("; ")), figures), { open });
  Object.assign(details.dataset, { hertz: emitter.frequencyHz, kind: emitter.class });
  return details;
}
