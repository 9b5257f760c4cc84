// Keeps the board current without disturbing a note being typed, sounds its alarms, and says when it cannot.
"use strict";

const POLL_MS = 500;
const LOST_MS = 4000;
// For each priority: when the pulses of a burst begin and when it repeats, in seconds, after IEC 60601-1-8.
const BURSTS = {
  1: { pulses: [0, 0.4], repeat: 20, hz: 440 },
  2: { pulses: [0, 0.4, 0.8], repeat: 10, hz: 660 },
  3: { pulses: [0, 0.2, 0.4, 0.9, 1.1, 2, 2.2, 2.4, 2.9, 3.1], repeat: 6, hz: 880 },
};

const byId = (id) => document.getElementById(id);
const board = byId("board");
const title = document.title;
const audio = new AudioContext();
let lastContact = Date.now();
let signedOut = false;
let asked = 0;
let shown = 0;
let burst = { priority: 0, end: 0, output: null };

function update(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  old.className = fresh.className;
  if (!old.matches(".alarm")) return old.replaceChildren(...fresh.childNodes);
  for (const part of [".facts", "[name=acknowledge]", "[name=csrf_token]"]) {
    const [was, now] = [old.querySelector(part), fresh.querySelector(part)];
    if (!was.isEqualNode(now)) was.replaceWith(now);
  }
}

function show(html) {
  const fresh = new DOMParser().parseFromString(html, "text/html").getElementById("board");
  const focused = document.activeElement;
  const rows = [...fresh.children];
  const ids = new Set(rows.map((row) => row.id));
  for (const old of [...board.children]) if (!ids.has(old.id)) old.remove();
  rows.forEach((row, place) => {
    const old = byId(row.id);
    if (old) update(old, row);
    if (!old || board.children[place] !== old) board.insertBefore(old ?? row, board.children[place] ?? null);
  });
  if (focused !== document.activeElement) focused?.focus({ preventScroll: true });
  Object.assign(board.dataset, fresh.dataset);
}

async function refresh() {
  const turn = ++asked;
  try {
    const response = await fetch(`/board/rows${location.search}`, { signal: AbortSignal.timeout(10000) });
    signedOut = response.status === 401;
    const html = await response.text();
    if (response.ok && turn > shown) {
      show(html);
      [shown, lastContact] = [turn, Date.now()];
    }
  } catch {
    // The time since the last contact tells.
  }
  showState();
}

function showState() {
  const lost = Date.now() - lastContact > LOST_MS;
  const blind = lost || signedOut;
  const time = new Date(lastContact).toLocaleTimeString();
  const unanswered = Number(board.dataset.unanswered);
  byId("signed-out").hidden = !signedOut;
  byId("lost").hidden = !lost || signedOut;
  if (byId("lost").hidden) byId("lost").querySelector("time").textContent = time;
  byId("contact").textContent = blind ? "Not live" : `Live, ${time}`;
  byId("sound").hidden = audio.state === "running";
  board.classList.toggle("stale", blind);
  document.title = (blind ? "NOT LIVE · " : unanswered ? `(${unanswered}) ` : "") + title;
  sound(Math.max(Number(board.dataset.sounding), blind ? 2 : 0));
}

function sound(priority) {
  if (audio.state !== "running" || (priority === burst.priority && audio.currentTime < burst.end)) return;
  burst.output?.disconnect();
  burst = { priority, end: Infinity, output: null };
  if (!priority) return;
  const { pulses, repeat, hz } = BURSTS[priority];
  const start = audio.currentTime + 0.05;
  const tone = new OscillatorNode(audio, { type: "triangle", frequency: hz });
  const output = new GainNode(audio, { gain: 0 });
  for (const pulse of pulses) {
    output.gain.setTargetAtTime(0.5, start + pulse, 0.008);
    output.gain.setTargetAtTime(0, start + pulse + 0.13, 0.008);
  }
  tone.connect(output).connect(audio.destination);
  tone.start(start);
  tone.stop(start + pulses.at(-1) + 0.3);
  burst = { priority, end: start + repeat, output };
}

board.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  const address = event.submitter?.getAttribute("formaction") ?? form.action;
  let fault = "the server does not answer";
  try {
    const body = new URLSearchParams(new FormData(form));
    const response = await fetch(address, { method: "POST", body, redirect: "manual", signal: AbortSignal.timeout(10000) });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    fault = page.querySelector(".error")?.textContent || `the server answered ${response.status}`;
    if (response.type === "opaqueredirect") fault = form.elements.note.value = "";
  } catch {
    // The note stays in its field.
  }
  byId("refused").textContent = `Not saved: ${fault}.`;
  byId("refused").hidden = !fault;
  if (fault) byId("refused").scrollIntoView({ block: "nearest" });
  refresh();
});

// A browser plays nothing until its user has touched the page.
for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => audio.resume());

// A hidden tab's own timers slow to one a minute, and a worker's do not.
let polling = false;
let lastPoll = 0;
new Worker("/static/tick.js").onmessage = async () => {
  showState();
  if (polling || performance.now() - lastPoll < POLL_MS - 50) return;
  [polling, lastPoll] = [true, performance.now()];
  await refresh();
  polling = false;
};
showState();
