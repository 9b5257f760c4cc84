// The full-resolution strips, with their beats.
"use strict";

const MAX_DRAWN = 2000; // pairs of points; a wider view shows each group's extremes

// The samples from a screen before the view to a screen after it, so that a drag shows no blank.
function visibleSamples(part, fs, [start, end]) {
  const index = (time) => clamp(Math.round((time - part.first) * fs), 0, part.samples.length);
  const [first, last] = [index(2 * start - end), index(2 * end - start)];
  const group = Math.max(1, Math.floor(((end - start) * fs) / MAX_DRAWN));
  const line = { x: [], y: [], low: Infinity, high: -Infinity };
  for (let i = first; i < last; i += group) {
    let [lowest, highest] = [i, i];
    for (let j = i + 1; j < Math.min(i + group, last); j++) {
      if (part.samples[j] < part.samples[lowest]) lowest = j;
      if (part.samples[j] > part.samples[highest]) highest = j;
    }
    for (const at of new Set([Math.min(lowest, highest), Math.max(lowest, highest)])) {
      const [time, value] = [part.first + at / fs, part.samples[at]];
      line.x.push(time);
      line.y.push(value);
      if (time >= start && time <= end && Number.isFinite(value)) {
        [line.low, line.high] = [Math.min(line.low, value), Math.max(line.high, value)];
      }
    }
  }
  return line;
}

function marks(part, fs, name, marker, [start, end]) {
  const near = [...part[name]].filter((t) => Math.abs(part.first + t - (start + end) / 2) < 1.5 * (end - start));
  return {
    name,
    x: near.map((t) => part.first + t),
    y: near.map((t) => part.samples[Math.round(t * fs)]),
    text: near.map((t) => timeText(part.first + t, 0.1)),
    mode: "markers",
    marker: { color: color(name), size: end - start > 90 ? 4 : 8, ...marker },
    hovertemplate: `%{text}, ${name}<extra></extra>`,
  };
}

class Waveforms {
  constructor(onMove) {
    this.onMove = onMove;
    this.elements = all(".waveform");
    this.menu = document.getElementById("places");
    this.usualWidth = innerWidth < 600 ? 5 : 10;
    for (const part of report.strips.flatMap((strip) => strip.traces)) {
      for (const key of ["samples", "trusted", "doubtful"]) part[key] = unpack(part[key]);
    }
    const whole = report.strips.length === 1 && report.strips[0].focus === 0;
    this.places = whole
      ? [{ time: 0, label: "Start" }, ...report.moments].sort((a, b) => a.time - b.time)
      : report.strips.map((strip) => ({ time: strip.focus, label: strip.label }));
    this.menu.append(new Option("Go to…"));
    this.menu.options[0].hidden = true;
    for (const place of this.places) this.menu.append(new Option(`${timeText(place.time)}  ${place.label}`));

    // Open where there is something to see, since recordings often begin before the sensor is on.
    const opening = report.strips.flatMap((strip) => strip.traces).find((part) => part.trusted.length);
    this.goTo(opening ? opening.first + opening.trusted[0] + this.usualWidth / 2 - 1 : 0, this.usualWidth);
    this.menu.onchange = () => this.goTo(this.places[this.menu.selectedIndex - 1].time);
    document.getElementById("earlier").onclick = () => this.step(-1);
    document.getElementById("later").onclick = () => this.step(1);
    document.getElementById("wider").onclick = () => this.show(this.center, 2 * this.width);
    document.getElementById("closer").onclick = () => this.show(this.center, this.width / 2);
    for (const element of this.elements) {
      onRange(element, (range) =>
        range ? this.show((range[0] + range[1]) / 2, range[1] - range[0]) : this.show(this.center, this.usualWidth),
      );
    }
  }

  // Shows `time` in the strip that lies nearest to it.
  goTo(time, width = this.width) {
    const distance = (strip) => Math.abs(strip.focus - time);
    this.strip = report.strips.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    this.show(time < this.strip.start || time > this.strip.end ? this.strip.focus : time, width);
  }

  // The strip to go on to, or undefined; null while this one has more to show.
  beyond(direction) {
    const edge = direction < 0 ? this.strip.start : this.strip.end;
    if (Math.abs(edge - this.center) > this.width / 2 + 1e-6) return null;
    return report.strips[report.strips.indexOf(this.strip) + direction];
  }

  step(direction) {
    const next = this.beyond(direction);
    if (next) this.strip = next;
    this.show(next ? next.focus : this.center + 0.8 * direction * this.width, this.width);
  }

  show(center, width) {
    const { start, end } = this.strip;
    this.width = clamp(width, Math.min(0.5, end - start), end - start);
    this.center = clamp(center, start + this.width / 2, end - this.width / 2);
    const range = [this.center - this.width / 2, this.center + this.width / 2];
    this.elements.forEach((element, i) => this.drawTrace(element, this.strip.traces[i], report.traces[i].fs, range));

    const inView = (place) => place && place.time >= range[0] - 1e-6 && place.time <= range[1] + 1e-6;
    if (!inView(this.places[this.menu.selectedIndex - 1])) this.menu.selectedIndex = this.places.findIndex(inView) + 1;
    document.getElementById("earlier").disabled = this.beyond(-1) === undefined;
    document.getElementById("later").disabled = this.beyond(1) === undefined;
    document.getElementById("wider").disabled = this.width >= end - start;
    this.onMove(range);
  }

  drawTrace(element, part, fs, range) {
    const { x, y, low, high } = visibleSamples(part, fs, range);
    const pad = 0.1 * (high - low) || 1;
    const data = [
      { x, y, mode: "lines", line: { color: color("wave"), width: 1.3 }, hoverinfo: "skip" },
      marks(part, fs, "trusted", { symbol: "circle" }, range),
      marks(part, fs, "doubtful", { symbol: "x" }, range),
    ];
    const yaxis = { fixedrange: true, nticks: 5, range: low <= high ? [low - pad, high + pad] : [-1, 1] };
    draw(element, data, { xaxis: timeAxis(element, range), yaxis, dragmode: "pan" });
  }
}
