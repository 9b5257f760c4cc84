// Plots on a canvas, one above the other, over a shared time axis.

const AXIS_HEIGHT = 20;
const TITLE_HEIGHT = 20;

// A lane is {title, lines, least, dots, numbered, inverted}. A line is {times, values, gap}, and is broken at a null or
// a step longer than gap. least is the smallest range to show, and a dot is {time, color} on the first line.
export function drawLanes(canvas, lanes, { from, to, ticks, marks = [], height }) {
  canvas.hidden = !lanes.length;
  if (!lanes.length) return;
  const pen = prepare(canvas, lanes.length * height + AXIS_HEIGHT);
  const style = getComputedStyle(canvas);
  const color = (name) => style.getPropertyValue(`--${name}`);
  const left = lanes.some((lane) => lane.numbered) ? 32 : 0;
  const width = canvas.clientWidth;
  const bottom = lanes.length * height;
  const x = (time) => left + ((time - from) / (to - from)) * (width - left);

  pen.font = "12px system-ui, sans-serif";
  pen.fillStyle = color("muted");
  for (const { time, label } of ticks) {
    rule(pen, x(time), bottom, color("rule"));
    const size = pen.measureText(label).width;
    pen.fillText(label, Math.min(Math.max(x(time) - size / 2, 0), width - size), bottom + 15);
  }
  for (const { time } of marks) if (time >= from) rule(pen, x(time), bottom, color("cursor"));

  lanes.forEach((lane, row) => {
    const top = row * height + TITLE_HEIGHT;
    const room = height - TITLE_HEIGHT - 8;
    const [low, high] = rangeOf(lane, from);
    const y = (value) => top + (room * (lane.inverted ? value - low : high - value)) / (high - low);
    pen.fillStyle = color("rule");
    pen.fillRect(0, (row + 1) * height - 1, width, 1);
    pen.fillStyle = color("muted");
    if (lane.numbered) for (const value of [low, high]) pen.fillText(value, 0, y(value) + 4);
    pen.fillStyle = color("ink");
    pen.fillText(lane.title, left + 3, top - 7);
    lane.lines.forEach((line, i) => trace(pen, line, from, x, y, color(i ? "cursor" : "wave")));
    for (const dot of lane.dots ?? []) {
      const value = valueAt(lane.lines[0], dot.time);
      if (value === null || dot.time < from) continue;
      pen.fillStyle = color(dot.color);
      pen.beginPath();
      pen.arc(x(dot.time), y(value), 4, 0, 2 * Math.PI);
      pen.fill();
    }
  });
}

// The index of the first time that is not before the given one.
export function indexAt(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

// The nearest sample, or null in a gap.
export function valueAt({ times, values, step }, time) {
  const i = indexAt(times, time - step / 2);
  return Math.abs(times[i] - time) <= step ? values[i] : null;
}

function prepare(canvas, height) {
  canvas.style.height = `${height}px`;
  const [columns, rows] = [canvas.clientWidth, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) [canvas.width, canvas.height] = [columns, rows];
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, canvas.clientWidth, height);
  return pen;
}

function rule(pen, x, height, color) {
  pen.strokeStyle = color;
  pen.lineWidth = 1;
  pen.beginPath();
  pen.moveTo(x, 0);
  pen.lineTo(x, height);
  pen.stroke();
}

function rangeOf({ lines, least = 1e-9, numbered, most = Infinity }, from) {
  let [low, high] = [Infinity, -Infinity];
  for (const { times, values } of lines) {
    for (let i = indexAt(times, from); i < times.length; i++) {
      if (values[i] !== null) [low, high] = [Math.min(low, values[i]), Math.max(high, values[i])];
    }
  }
  if (low > high) return [0, 1];
  const spare = Math.max(least - (high - low), 0) / 2;
  [low, high] = [low - spare, high + spare];
  return numbered ? [5 * Math.floor(low / 5), Math.min(5 * Math.ceil(high / 5), most)] : [low, high];
}

function trace(pen, { times, values, gap }, from, x, y, color) {
  pen.strokeStyle = pen.fillStyle = color;
  // Without a graphics processor, thousands of points are cheap only in a line of one pixel.
  pen.lineWidth = times.length > 1000 && devicePixelRatio < 2 ? 1 / devicePixelRatio : 1.5;
  pen.lineJoin = "bevel";
  pen.beginPath();
  const first = indexAt(times, from);
  const joined = (i) => i > first && values[i] !== null && values[i - 1] !== null && times[i] - times[i - 1] <= gap;
  for (let i = first; i < times.length; i++) {
    if (values[i] === null) continue;
    const [across, down] = [x(times[i]), y(values[i])];
    if (joined(i)) pen.lineTo(across, down);
    else if (joined(i + 1)) pen.moveTo(across, down);
    else pen.fillRect(across - 2, down - 2, 4, 4);
  }
  pen.stroke();
}
