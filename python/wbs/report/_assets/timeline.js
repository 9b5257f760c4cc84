// Alarms and findings: a row for each kind, and a list. A click on either opens the waveform.
"use strict";

const hasStrip = ({ start }) => report.strips.some((strip) => strip.start <= start && start <= strip.end);

function timelinePlot() {
  const { events, kinds } = report.timeline;
  const common = { y: events.map((event) => event.row), customdata: [...events.keys()] };
  const colors = events.map((event) => color(event.color));
  const bars = {
    ...common,
    type: "bar",
    orientation: "h",
    base: events.map((event) => event.start),
    x: events.map((event) => event.end - event.start),
    width: 0.3,
    marker: { color: colors },
    hoverinfo: "none",
  };
  // A brief event would be too thin to see or hit.
  const starts = {
    ...common,
    x: bars.base,
    text: events.map((event) => `${timeText(event.start)} ${event.lasted}`),
    mode: "markers",
    marker: { color: colors, size: 10, symbol: "square" },
    cliponaxis: false,
    hovertemplate: "%{text}<extra></extra>",
  };
  // Names stand above their rows, so that the time axis lines up with the trends.
  const font = { size: 12, color: color("ink") };
  const annotations = kinds.map((text, y) => ({ text, y, font, x: 0, xref: "paper", xanchor: "left", yshift: 15, bgcolor: color("card"), borderpad: 0, showarrow: false }));
  const yaxis = { range: [kinds.length - 0.7, -0.7], tickvals: [...kinds.keys()], showticklabels: false };
  return { data: [bars, starts], yaxis, annotations, barmode: "overlay", hoverdistance: 20 };
}

function openEvent(event, waveforms) {
  if (!waveforms || !hasStrip(event)) return;
  waveforms.goTo(event.start, waveforms.usualWidth);
  document.getElementById("waveforms").scrollIntoView({ block: "nearest" });
}

function listEvents(waveforms) {
  const { events, kinds } = report.timeline;
  for (const event of events) {
    const row = document.querySelector("#events tbody").insertRow();
    const time = document.createElement(waveforms && hasStrip(event) ? "button" : "span");
    time.textContent = timeText(event.start);
    time.onclick = () => openEvent(event, waveforms);
    const swatch = Object.assign(document.createElement("i"), { className: event.color });
    for (const content of [[time], [swatch, kinds[event.row]], [event.lasted], [event.detail]]) {
      row.insertCell().append(...content);
    }
  }
}
