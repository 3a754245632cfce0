// The live traces. They are high-passed for the eye only; the recording stays raw.

import { on } from "../../link/stream.js";

const SECONDS = 6;
const ROW_UV = 200;
const MAX_ROWS = 20;
const LABEL_WIDTH = 48;

/** @type {{name: string, baseline: number | null, values: number[]}[]} */
let traces = [];
let rate = 128;

/** @param {HTMLCanvasElement} canvas */
export function showTraces(canvas) {
  on("status", (status) => {
    const names = status?.signal?.arriving ? status.signal.electrodes.map(({ name }) => name).slice(0, MAX_ROWS) : [];
    rate = status?.signal?.rate ?? rate;
    if (names.join() !== traces.map(({ name }) => name).join()) {
      traces = names.map((name) => ({ name, baseline: null, values: [] }));
    }
    if (!names.length) draw(canvas);
  });
  on("samples", (samples) => {
    extend(samples?.microvolts ?? []);
    draw(canvas);
  });
}

/** @param {(number | null)[][]} rows */
function extend(rows) {
  traces.forEach((trace, channel) => {
    for (const row of rows) {
      const value = row[channel] ?? null;
      if (value !== null)
        trace.baseline = trace.baseline === null ? value : trace.baseline + ((value - trace.baseline) * 4) / rate;
      trace.values.push(value === null ? NaN : value - (trace.baseline ?? 0));
    }
    trace.values.splice(0, trace.values.length - SECONDS * rate);
  });
}

/** @param {HTMLCanvasElement} canvas */
function draw(canvas) {
  const [width, height, pen] = [canvas.clientWidth, canvas.clientHeight, canvas.getContext("2d")];
  // Setting the size also wipes it, so a hidden canvas keeps nothing stale.
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  if (!pen || !width) return;
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "14px system-ui", textBaseline: "middle", fillStyle: "#4d606a", strokeStyle: "#14566b" });
  if (!traces.length) pen.fillText("No signal", width / 2 - 30, height / 2);
  const [row, step] = [height / (traces.length + 1), (width - LABEL_WIDTH) / (SECONDS * rate)];
  traces.forEach(({ name, values }, channel) => {
    const middle = (channel + 1) * row;
    pen.fillText(name, 0, middle, LABEL_WIDTH - 6);
    pen.beginPath();
    values.forEach((value, index) => {
      pen.lineTo(width - (values.length - index) * step, middle - row * Math.max(-1, Math.min(1, value / ROW_UV)));
    });
    pen.stroke();
  });
}
