// The waveforms, the averaged beat and the trends.

import { drawLanes, indexAt, valueAt } from "./lanes.js";

const KEPT_S = 15;
const AVERAGED_S = 10;
const FEWEST_BEATS = 3;
// The least range keeps a flat line's noise from filling its lane.
const SIGNALS = {
  ecg: { title: "ECG", least: 0.5 },
  scg: { title: "SCG", least: 0.004 },
  ppg: { title: "PPG" },
  ir: { title: "Infrared" },
  red: { title: "Red" },
  cuff: { title: "Cuff", least: 10 },
};
const TRENDS = [
  { title: "Heart rate, bpm", names: ["heart_rate"], least: 10 },
  { title: "SpO₂, %", names: ["spo2"], least: 5, most: 100 },
  { title: "Pressure, mmHg", names: ["systolic", "diastolic"], least: 20 },
  { title: "PAT, ms", names: ["pat"], scale: 1000, least: 10 },
  { title: "PTT, ms", names: ["ptt"], scale: 1000, least: 10 },
];

export const signals = new Map();

export function addWaves(waves) {
  for (const { name, start, rate, inverted, values } of waves) {
    if (!signals.has(name)) signals.set(name, { times: [], values: [] });
    // A run's start is rounded to the millisecond.
    const line = Object.assign(signals.get(name), { inverted, step: 1 / rate, gap: 1.5 / rate + 0.002 });
    line.times.length = line.values.length = indexAt(line.times, start);
    values.forEach((value, i) => {
      line.times.push(start + i / rate);
      line.values.push(value);
    });
  }
  const end = newestSample();
  for (const [name, line] of signals) {
    const old = indexAt(line.times, end - KEPT_S);
    line.times.splice(0, old);
    line.values.splice(0, old);
    if (!line.times.length) signals.delete(name);
  }
}

export function newestSample() {
  return Math.max(...[...signals.values()].map((line) => line.times.at(-1) ?? -Infinity));
}

// Returns whether there was anything to draw, as does drawTrends.
export function drawWaves(canvas, { beats, marks }, to) {
  const span = canvas.parentElement.clientWidth < 500 ? 4 : 8;
  const names = Object.keys(SIGNALS).filter((name) => signals.get(name)?.times.at(-1) > to - span);
  const beatsIn = { ecg: "ecg", pulse: names.find((name) => ["ppg", "ir", "red"].includes(name)) };
  const lanes = names.map((name) => ({
    ...SIGNALS[name],
    inverted: signals.get(name).inverted,
    lines: [signals.get(name)],
    dots: beats
      .filter((beat) => beatsIn[beat.source] === name)
      .map(({ time, trusted, unusual }) => ({ time, color: trusted && !unusual ? "trusted" : "doubtful" })),
  }));
  const ticks = Array.from({ length: span + 1 }, (_, i) => ({ time: to - i, label: i ? `−${i} s` : "now" }));
  drawLanes(canvas, lanes, { from: to - span, to, ticks, marks, height: laneHeight(lanes.length) });
  return lanes.length > 0;
}

// Returns how many beats were averaged.
export function drawAverage(canvas, { beats, now }) {
  const source = beats.some((beat) => beat.source === "ecg" && beat.time > now - AVERAGED_S) ? "ecg" : "pulse";
  const [from, to] = source === "ecg" ? [-0.25, 0.6] : [-0.3, 0.55];
  const usable = beats.filter((b) => b.source === source && b.trusted && !b.unusual && b.time > now - AVERAGED_S);
  const lanes = [];
  let count = 0;
  for (const name of Object.keys(SIGNALS).filter((name) => name !== "cuff" && signals.has(name))) {
    const line = signals.get(name);
    const step = Math.max(line.step, 0.002);
    const times = Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);
    const whole = usable
      .map((beat) => times.map((time) => valueAt(line, beat.time + time)))
      .filter((values) => !values.includes(null));
    if (whole.length < FEWEST_BEATS) continue;
    const values = times.map((_, i) => whole.reduce((sum, beat) => sum + beat[i], 0) / whole.length);
    lanes.push({ ...SIGNALS[name], inverted: line.inverted, lines: [{ times, values, gap: Infinity }] });
    count = Math.max(count, whole.length);
  }
  const labels = ["−200", source === "ecg" ? "R" : "peak", "200", "400 ms"];
  const ticks = labels.map((label, i) => ({ time: 0.2 * (i - 1), label }));
  drawLanes(canvas, lanes, { from, to, ticks, height: laneHeight(lanes.length) });
  return count;
}

export function drawTrends(canvas, trends, marks) {
  const { time: times, now, span, step } = trends;
  const lanes = TRENDS.filter(({ names }) => trends[names[0]].some((value) => value !== null)).map((lane) => ({
    ...lane,
    numbered: true,
    lines: lane.names.map((name) => ({
      times,
      values: trends[name].map((value) => (value === null ? null : value * (lane.scale ?? 1))),
      gap: 2.5 * step,
    })),
  }));
  const [unit, seconds] = span > 3600 ? ["h", 3600] : ["min", 60];
  const ticks = [0, span / 2, span].map((ago) => ({ time: now - ago, label: ago ? `−${ago / seconds} ${unit}` : "now" }));
  drawLanes(canvas, lanes, { from: now - span, to: now, ticks, marks, height: 84 });
  return lanes.length > 0;
}

function laneHeight(count) {
  return count > 2 ? 100 : 140;
}
