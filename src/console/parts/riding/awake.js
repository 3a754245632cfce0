// A rider cannot touch their screen, so it must not go dark by itself.

/** @type {Promise<WakeLockSentinel | undefined> | undefined} */
let lock;
let isWanted = false;

/** @param {boolean} wanted */
export function keepAwake(wanted) {
  isWanted = wanted;
  lock?.then((held) => held?.release());
  lock = wanted ? navigator.wakeLock?.request("screen").catch(() => undefined) : undefined;
}

// Safari refuses until the page has been touched.
addEventListener("click", () => keepAwake(isWanted));
// The browser lets go whenever the page is hidden.
document.addEventListener("visibilitychange", () => !document.hidden && keepAwake(isWanted));
