// While the pilot is armed, the page is the rider's view and nothing else.

import { isArmed } from "../../frame/journey.js";
import { isShowing, mount } from "../../frame/router.js";
import { reportWhenDrawn } from "../../link/lease.js";
import { insist } from "../../link/stops.js";
import { latest, on } from "../../link/stream.js";
import { $ } from "../../parts/dom.js";
import { keepAwake } from "../../parts/riding/awake.js";
import { wayOf } from "../../parts/riding/driving.js";
import { riderView } from "../../parts/riding/rider.js";

await mount("driving/riding", { stage: true, enter, leave: () => keepAwake(false) });

function enter() {
  location.replace("#drive");
  keepAwake(true);
}

const show = riderView($("rider"), $("rider-controls"));

on("motion", (motion) => {
  const pilot = isArmed(latest.status) ? latest.status?.pilot : null;
  show(pilot ? motion : null, wayOf(latest.status));
  if (pilot && motion && isShowing("riding")) reportWhenDrawn(motion.seq);
});
$("disarm").onclick = () => insist("disarm");
