// Repeats a request while its view is on show. The slower the answer, the longer the rest.

import { fill, html } from "./dom.js";
import { problem } from "./parts.js";

const REST_MS = 2000;
const REST_MAX_MS = 30_000;
const REST_PER_WORK = 4;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const nextVisibilityChange = (signal) =>
  new Promise((resolve) =>
    document.addEventListener("visibilitychange", resolve, { once: true, signal }),
  );

async function repeat(signal, step, status) {
  await pause(0); // lets the view reach the page, where its figures have a width
  while (!signal.aborted) {
    if (document.hidden) {
      await nextVisibilityChange(signal);
      continue;
    }
    const started = performance.now();
    try {
      await step();
      fill(status);
    } catch (error) {
      if (status.textContent !== error.message) fill(status, problem(error));
      if (error.status === 401) return;
    }
    const earned = (performance.now() - started) * REST_PER_WORK;
    await pause(Math.min(Math.max(REST_MS, earned), REST_MAX_MS));
  }
}

// Returns the element in which failures are shown.
export function poll(signal, step) {
  const status = html("div", { class: "status" });
  repeat(signal, step, status);
  return status;
}
