// The controls for going back in time.

import { SPANS, addressOf, around, here, iso } from "./address.js";
import { byId, fill, link } from "./dom.js";
import { download, momentOf, periodOf, slotOf, startOf } from "./past.js";
import { stretch } from "./words.js";

/** @param {import("./page.js").View} view */
export function showRewind({ place, now, past, period, shown }) {
  const { span, to, at } = place, choice = (text, href, isChosen) => Object.assign(link(href, text), { ariaCurrent: `${isChosen}` });
  const placeOf = name => at ? around(name, at, now) : { span: name };
  fill(byId("spans"), [
    choice("Live", addressOf({ span: undefined }), span === undefined),
    ...Object.keys(SPANS).map(name => choice(name[0].toUpperCase() + name.slice(1), addressOf(placeOf(name)), name === span)),
  ]);
  if (span === undefined) {
    return;
  }

  const spanMs = 1000 * SPANS[span], end = to ?? Math.ceil(now / 60_000) * 60_000;
  fill(byId("paging"), [
    link(addressOf({ to: end - spanMs, at: undefined }), `← The ${span} before`),
    ...at ? [link(addressOf({ at: undefined }), `The whole ${span}`)] : [],
    ...to ? [link(addressOf({ to: end + spanMs < now ? end + spanMs : undefined, at: undefined }), `The ${span} after →`)] : [],
  ]);

  const error = past.period.error ?? past.moment.error, { from, to: until } = at && period ? momentOf(period, at) : period ?? {};
  const state = error ? `It cannot be shown: ${error}.`
    : shown === null ? "Reading…"
    : shown.peak.every(db => db === null) ? "The node was not watching then."
    : `Peak in blue and mean in grey; ${Math.round(shown.watchedPercent)}% was watched.`;
  const hint = at || !period ? "" : " Choose a moment on the waterfall or the slider.";
  fill(byId("when"), [`${from ? `${stretch(from, until)}. ` : ""}${state}${hint}`]);
  if (period) {
    const max = period.waterfall.length - 1;
    Object.assign(byId("moment"), { max, value: at ? slotOf(period, at) : max, ariaValueText: at ? stretch(from, until) : "none chosen" });
  }
}

/** @param {() => import("./page.js").View} current @param {() => void} moved Called when the address has changed without an event. */
export function listenForRewinding(current, moved) {
  // Only the first choice is a step for Back to undo.
  function choose(slotFrom) {
    const { period, place } = current();
    if (period && place.span) {
      const count = period.waterfall.length, slot = Math.max(0, Math.min(count - 1, slotFrom(place.at && slotOf(period, place.at), count)));
      history[place.at ? "replaceState" : "pushState"](null, "", addressOf({ at: startOf(period, slot) }));
      moved();
    }
  }

  byId("moment").addEventListener("input", ({ target }) => choose(() => target.valueAsNumber));
  byId("before").addEventListener("click", () => choose((slot, count) => (slot ?? count) - 1));
  byId("after").addEventListener("click", () => choose((slot, count) => (slot ?? count) + 1));
  byId("waterfall").addEventListener("click", ({ offsetY, target }) => {
    if (here().span) {
      choose((_, count) => Math.floor(count * (1 - offsetY / target.clientHeight)));
    } else {
      location.hash = addressOf({ span: "hour" });
    }
  });

  byId("download").addEventListener("submit", async event => {
    event.preventDefault();
    const { place, period, sweeps, channel, now } = current();
    const times = !place.span ? { from: iso(Date.parse(sweeps[0]?.time ?? iso(now)) - 1000), to: "now" }
      : place.at && period ? momentOf(period, place.at)
      : periodOf(place);
    byId("saved").textContent = "Making the scan file…";
    byId("saved").textContent = await download({ format: byId("format").value, statistic: byId("statistic").value, ...times }, channel);
  });
}
