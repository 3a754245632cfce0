// A model's report. Its frame runs no script, and is as tall as the report, so that the page's own keys scroll it.

import { focusScreen } from "../../frame/focus.js";
import { isShowing, mount } from "../../frame/router.js";
import { complain, withToken } from "../../link/api.js";
import { onNewPerson } from "../../link/stream.js";
import { $ } from "../../parts/dom.js";

await mount("learning/report", { enter, leave: () => open("about:blank") });

const frame = /** @type {HTMLIFrameElement} */ ($("report"));

/**
 * Setting `src` would add a step to the browser's history.
 * @param {string} address
 */
function open(address) {
  frame.contentWindow?.location.replace(address);
}

/** @param {string} model */
function enter(model) {
  const address = withToken(`/v1/models/${encodeURIComponent(model)}/report`);
  $("report-download").setAttribute("href", `${address}${address.includes("?") ? "&" : "?"}download`);
  open(address);
}

function fit() {
  const page = frame.contentDocument?.documentElement;
  if (page) frame.style.height = `${page.offsetHeight + 4}px`;
}

frame.onload = () => {
  fit();
  if (frame.contentDocument?.contentType === "text/html") return;
  open("about:blank");
  complain("That report could not be opened. It may belong to another person, or have been removed.");
};
addEventListener("resize", fit);
onNewPerson(() => isShowing("report") && location.replace("#contact"));
$("report-back").onclick = () => history.back();
$("report-print").onclick = () => frame.contentWindow?.print();
// Keys pressed inside the frame never reach this page, and Esc must, so take the focus back.
addEventListener("blur", () =>
  setTimeout(() => document.activeElement === frame && focusScreen($("screen-report"), false)),
);
