// The offer to go on without a dead electrode, and to take it back.

import { call } from "../../link/api.js";
import { on } from "../../link/stream.js";
import { button, make, redraw } from "../dom.js";

/** @param {HTMLElement} place */
export function offerToGoOnWithout(place) {
  on("status", (status) => {
    const without = status?.signal?.without ?? [];
    const dead = (status?.signal?.dead ?? []).filter((name) => !without.includes(name));
    const leaveOut = (/** @type {string[]} */ names) => () => call("PUT", "/v1/electrodes", { without: names });
    place.hidden = !dead.length && !without.length;
    redraw(place, [dead, without], () => {
      const [names, left] = [dead.join(" and "), without.join(" and ")];
      const offer = `If wetting and reseating ${names} does not help, a model can be trained and tested on the other electrodes.`;
      return dead.length
        ? [make("p", {}, offer), button(`Go on without ${names}`, leaveOut([...without, ...dead]))]
        : [make("p", {}, `Going on without ${left} for this visit.`), button(`Use ${left} again`, leaveOut([]))];
    });
  });
}
