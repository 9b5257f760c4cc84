// Follows the commands on a patient's page until none waits.
"use strict";

const POLL_MS = 2000;

async function follow() {
  const waiting = document.querySelectorAll("[data-state=waiting]");
  if (!waiting.length) return;
  try {
    const response = await fetch(`${location.pathname}/deliveries`);
    if (response.status === 401) return;
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const old of waiting) old.replaceWith(fresh.getElementById(old.id) ?? old);
  } catch {
    // The next try may reach the server.
  }
  setTimeout(follow, POLL_MS);
}

setTimeout(follow, POLL_MS);
