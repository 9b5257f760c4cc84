// What all plots share: the data, the look, and a time axis in seconds with readable ticks.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);
// On a touch screen a drag must scroll the page, so buttons move the waveforms instead.
const touch = matchMedia("(pointer: coarse)").matches;
const plotConfig = { displayModeBar: false, responsive: true, showTips: false, doubleClick: false };
const TICK_STEPS = [
  0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200,
  ...[1, 2, 7, 14, 28, 91, 364].map((days) => 86400 * days),
];

const color = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const all = (selector) => [...document.querySelectorAll(selector)];
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

// `step` is the finest difference that the text has to show, in seconds.
function timeText(seconds, step = 1) {
  const tenths = Math.round(10 * (seconds + (report.clock ?? 0)));
  const whole = Math.floor(tenths / 10);
  const two = (value) => String(value).padStart(2, "0");
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const rest = `:${two(whole % 60)}${step < 1 ? `.${tenths % 10}` : ""}`;
  if (report.duration < 3600) return `${60 * hours + minutes}${rest}`;
  if (report.clock === null) return `${hours}:${two(minutes)}${rest}`;
  const day = report.duration > 1.5 * 86400 ? `day ${Math.floor(hours / 24) + 1} ` : "";
  return step >= 86400 ? day : `${day}${two(hours % 24)}:${two(minutes)}${step < 60 ? rest : ""}`;
}

function timeAxis(element, [start, end]) {
  const room = Math.max(2, element.clientWidth / (report.duration < 3600 ? 70 : 100));
  const step = TICK_STEPS.find((candidate) => (end - start) / candidate <= room) ?? TICK_STEPS.at(-1);
  const offset = report.clock ?? 0;
  const tickvals = [];
  for (let n = Math.ceil((Math.max(start, 0) + offset) / step); n * step - offset <= end; n++) {
    tickvals.push(n * step - offset);
  }
  return { range: [start, end], tickvals, ticktext: tickvals.map((t) => timeText(t, step)), tickangle: 0 };
}

function draw(element, data, layout) {
  const axis = { gridcolor: color("rule"), zeroline: false, fixedrange: touch };
  const look = {
    margin: { l: 46, r: 16, t: 4, b: 24, pad: 3 },
    font: { family: "system-ui, sans-serif", size: 11, color: color("muted") },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    showlegend: false,
    ...layout,
    xaxis: { ...axis, ...layout.xaxis },
    yaxis: { ...axis, ...layout.yaxis },
  };
  if (touch) look.dragmode = false;
  return Plotly.react(element, data, look, plotConfig);
}

function drawPanels() {
  all(".panel").forEach((element, i) => {
    const { data, layout } = report.panels[i];
    draw(element, data, { margin: { l: 56, r: 12, t: 10, b: 42 }, dragmode: false, ...layout });
  });
}

// Plotly does not follow the page onto paper. A plot that stayed too wide would be cut, or shrink the ECG with the page.
const PRINTED_WIDTH = 700; // px, within the margins of A4 and of Letter
addEventListener("beforeprint", () => {
  for (const plot of all(".js-plotly-plot")) {
    Plotly.relayout(plot, { width: plot.closest(".panels") ? PRINTED_WIDTH / 2 - 10 : PRINTED_WIDTH, height: plot.clientHeight });
  }
});
addEventListener("afterprint", () => {
  for (const plot of all(".js-plotly-plot")) Plotly.relayout(plot, { width: null, height: null, autosize: true });
});

// Calls back with the new time range after a drag, and with null after a double click.
function onRange(element, callback) {
  element.on("plotly_relayout", (change) => {
    if ("xaxis.range[0]" in change || "xaxis.range[1]" in change) callback([...element.layout.xaxis.range]);
  });
  element.on("plotly_doubleclick", () => callback(null));
}
