// The plots over the whole recording, which zoom together, and the start of the page.
"use strict";

function trendPlot(trend) {
  const data = trend.series.map((series) => {
    const [x, y] = [[...unpack(series.x)], [...unpack(series.y)]];
    // A value between two gaps has no line, so it needs a dot.
    const size = y.map((_, i) => (y.length <= 60 ? 5 : isNaN(y[i - 1]) && isNaN(y[i + 1]) ? 3 : 0));
    return {
      x,
      y,
      text: x.map((time) => timeText(time)),
      mode: size.some(Boolean) ? "lines+markers" : "lines",
      line: { color: series.color, width: x.length > 1000 ? 1 : 2 },
      marker: { size, opacity: 1, line: { width: 0 } },
      hovertemplate: "<b>%{y:.3~r}</b> at %{text}<extra></extra>",
    };
  });
  const values = data.flatMap((series) => series.y).filter(Number.isFinite);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const half = 0.58 * Math.max(high - low, trend.leastSpan) || 1;
  return { data, yaxis: { range: [(low + high) / 2 - half, (low + high) / 2 + half], nticks: 5 } };
}

function overviewPlot(trace) {
  const [low, high] = [unpack(trace.low), unpack(trace.high)];
  const [x, y] = [[], []];
  low.forEach((_, i) => {
    const time = ((i + 0.5) * trace.duration) / low.length;
    x.push(time, time);
    y.push(low[i], high[i]);
  });
  // A single spike must not flatten the rest.
  const sorted = y.filter(Number.isFinite).sort((a, b) => a - b);
  const [bottom, top] = [0.01, 0.99].map((share) => sorted[Math.floor(share * sorted.length)] ?? 0);
  const pad = 0.15 * (top - bottom) || 1;
  return {
    data: [{ x, y, mode: "lines", line: { color: color("wave"), width: 1 }, opacity: 0.6, hoverinfo: "none" }],
    yaxis: { range: [bottom - pad, top + pad], nticks: 4 },
  };
}

function qualityPlot() {
  const names = ["no signal", "doubtful", "trusted"];
  const colors = ["silent", "doubtful", "trusted"].map(color);
  const data = report.traces.map((trace, row) => ({
    type: "heatmap",
    z: [trace.quality],
    text: [trace.quality.map((state) => names[state])],
    x0: trace.duration / trace.quality.length / 2,
    dx: trace.duration / trace.quality.length,
    y: [row - 0.4, row + 0.4],
    zmin: 0,
    zmax: 2,
    colorscale: colors.map((value, state) => [state / 2, value]),
    showscale: false,
    hovertemplate: "%{text}<extra></extra>",
  }));
  const labels = report.traces.map((trace) => `${trace.label} `);
  const yaxis = { range: [labels.length - 0.5, -0.5], tickvals: [...labels.keys()], ticktext: labels, ticks: "", showgrid: false };
  return { data, yaxis };
}

function startPage() {
  const plots = new Map([
    ...all("#timeline").map((element) => [element, timelinePlot()]),
    ...all(".trend").map((element, i) => [element, trendPlot(report.trends[i])]),
    ...all(".overview").map((element, i) => [element, overviewPlot(report.traces[i])]),
    ...all("#quality").map((element) => [element, qualityPlot()]),
  ]);
  const margin = report.traces.length ? 0 : 0.01 * report.duration || 1; // for the outermost dots
  const whole = [-margin, report.duration + margin];
  let [range, shapes] = [whole, []];

  function redraw() {
    for (const [element, { data, yaxis, ...rest }] of plots) {
      const xaxis = timeAxis(element, range);
      draw(element, data, { xaxis, yaxis: { ...yaxis, fixedrange: true }, shapes, hovermode: "closest", hoverdistance: -1, ...rest });
    }
  }

  function markView([x0, x1]) {
    const line = { color: color("cursor"), width: 1 };
    shapes = [{ type: "rect", x0, x1, yref: "paper", y0: 0, y1: 1, fillcolor: line.color, line, opacity: 0.25 }];
    redraw();
  }

  const waveforms = report.traces.length ? new Waveforms(markView) : redraw();
  for (const element of plots.keys()) {
    onRange(element, (dragged) => {
      range = dragged ?? whole;
      redraw();
    });
    element.on("plotly_click", ({ points: [point] }) =>
      element.id === "timeline" ? openEvent(report.timeline.events[point.customdata], waveforms) : waveforms?.goTo(point.x),
    );
  }
  listEvents(waveforms);
  drawPanels();
  // What a strip is about lies in its middle, and a phone shows only a part.
  for (const box of all("#ecg-strips .sideways")) box.scrollLeft = (box.scrollWidth - box.clientWidth) / 2;
}

startPage();
