// Asks the recorder for news, and shows it. Text from outside is only ever set as text.

import { addWaves, drawAverage, drawTrends, drawWaves, newestSample } from "./plots.js";

const STATE_PERIOD_MS = 60;
const TRENDS_PERIOD_MS = 2000;
const AVERAGE_PERIOD_MS = 500;
const FRAME_PERIOD_MS = 40;
const PATIENCE_MS = 3000;
const ACTION_PATIENCE_MS = 30000;
const LINKS = {
  live: { word: "Recording", light: "trusted" },
  waiting: { word: "Waiting", banner: ["Waiting for the device", "Nothing has arrived yet."] },
  lost: { word: "Device lost", banner: ["Device lost", "Check its cable and power. Recording goes on when it is back."] },
  gone: { word: "Recorder lost", banner: ["Recorder lost", "This page is not live. Check that wbs record is running."] },
};

const byId = (id) => document.getElementById(id);
const shown = new Map();
let state = { serial: 0, now: 0, link: "waiting", device: null, values: {}, alarms: [], beats: [], marks: [] };
let arrived = 0;
let drawn = 0;
let averaged = 0;
let edge = -Infinity;

async function ask(path, options = {}, patience = PATIENCE_MS) {
  const response = await fetch(path, { ...options, signal: AbortSignal.timeout(patience) });
  return response.json();
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function changed(name, content) {
  const before = shown.get(name);
  return shown.set(name, JSON.stringify(content)).get(name) !== before;
}

// Only on a change, lest a screen reader repeat an alarm or a selection be lost.
function fill(id, items, make) {
  if (changed(id, items)) byId(id).replaceChildren(...items.map(make));
}

function showCard(id, readings, scale = 1) {
  const [value, note] = byId(id).querySelectorAll("dd");
  const present = readings.every(Boolean);
  value.textContent = present ? readings.map((reading) => Math.round(reading.value * scale)).join("/") : "no reading";
  value.classList.toggle("absent", !present);
  note.textContent = present ? readings[0].note : "";
}

function show() {
  const { device, values, alarms, marks } = state;
  if (!changed("page", [state.link, device, values, alarms, marks])) return;
  const { word, light = "silent", banner } = LINKS[state.link];
  byId("device").textContent = device ? `Live ${device.kind}` : "Live";
  byId("battery").textContent = device?.battery == null ? "" : `Battery ${device.battery} %`;
  byId("link").textContent = word;
  byId("light").className = `round ${light}`;
  document.body.classList.toggle("stale", Boolean(banner));
  document.title = `${banner?.[0] ?? alarms[0]?.title ?? word} · wbs live`;

  const banners = alarms.map((a) => [a.priority, a.title, `${a.detail} (${banner ? "last known" : `${a.priority} priority`})`]);
  if (banner) banners.unshift(["lost", ...banner]);
  fill("banners", banners, ([kind, title, detail]) => element("p", kind, element("b", "", title), " ", detail));
  fill("events", [...marks].reverse(), ({ unix, text }) =>
    element("tr", "", element("td", "", new Date(1000 * unix).toLocaleTimeString()), element("td", "", text)),
  );
  showCard("heart_rate", [values.heart_rate]);
  showCard("spo2", [values.spo2]);
  showCard("pressure", [values.systolic, values.diastolic]);
  showCard("pat", [values.pat], 1000);
  showCard("ptt", [values.ptt], 1000);
}

async function follow() {
  const news = await ask(`state?after=${state.serial}`).catch(() => null);
  if (news && !news.error) {
    state = news;
    arrived = performance.now();
    addWaves(news.waves);
  } else {
    state = { ...state, link: "gone", values: {} };
  }
  show();
  setTimeout(follow, state.link === "gone" ? 1000 : STATE_PERIOD_MS);
}

async function showTrends() {
  const trends = await ask(`trends?span=${byId("span").value}`).catch(() => null);
  if (trends?.span !== Number(byId("span").value)) return;
  byId("no-trends").hidden = drawTrends(byId("trends"), trends, state.marks);
}

function animate(time) {
  requestAnimationFrame(animate);
  if (time - drawn < FRAME_PERIOD_MS) return;
  // The right edge glides, and is only eased toward the device's time, which arrives in steps.
  const now = state.now + (state.link === "gone" ? 0 : (time - arrived) / 1000);
  edge += (time - drawn) / 1000;
  edge = Math.abs(now - edge) < 0.3 && state.link !== "gone" ? edge + 0.1 * (now - edge) : now;
  edge = Math.max(edge, newestSample());
  drawn = time;
  byId("no-waves").hidden = drawWaves(byId("waves"), state, edge);
  byId("waves").dataset.until = newestSample(); // for the benchmark
  if (time - averaged < AVERAGE_PERIOD_MS) return;
  averaged = time;
  const count = drawAverage(byId("average"), state);
  byId("averaged").textContent = count ? `${count} beats` : "too few trusted beats";
}

async function submit(event) {
  event.preventDefault();
  const form = event.target;
  const fields = [...form.querySelectorAll("input")].map((i) => [i.name, i.type === "number" ? i.valueAsNumber : i.value]);
  const body = JSON.stringify(Object.fromEntries(fields));
  form.querySelector("button").disabled = true;
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  const reply = await ask(form.id, options, ACTION_PATIENCE_MS).catch(() => ({ error: "the recorder does not answer" }));
  form.querySelector("button").disabled = false;
  byId("reply").hidden = false;
  byId("reply").textContent = reply.error ? `Not stored: ${reply.error}.` : reply.message;
  byId("reply").classList.toggle("refused", Boolean(reply.error) || reply.calibrated === false);
  if (!reply.error) form.reset();
}

for (const form of document.forms) form.addEventListener("submit", submit);
byId("span").addEventListener("change", showTrends);
setInterval(showTrends, TRENDS_PERIOD_MS);
show();
follow().then(showTrends);
requestAnimationFrame(animate);
