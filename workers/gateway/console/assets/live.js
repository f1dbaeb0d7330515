// The Live view: how the fleet is doing, and what it has flagged.

import { get } from "./api.js";
import { decisionChart, figure, latencyChart, total } from "./charts.js";
import { fill, html } from "./dom.js";
import { alertFeed } from "./feed.js";
import { DECISIONS, duration, number } from "./format.js";
import { card, heading, legend, muted } from "./parts.js";
import { poll } from "./poll.js";

const BUCKET_SECONDS = 2;
const PERIOD_SECONDS = 180;
const OVERLAP_SECONDS = 4;
const CURRENT_BUCKETS = 5;

// Asks for the whole period once, and afterwards only for what can have changed.
function decisionHistory() {
  const known = new Map();
  let askedMs = 0;
  return async () => {
    const startedMs = Date.now();
    const missed = Math.ceil(Math.abs(startedMs - askedMs) / 1000) + OVERLAP_SECONDS;
    const answer = await get("/v1/statistics/decisions", {
      period: `${Math.min(missed, PERIOD_SECONDS)}s`,
      bucket: `${BUCKET_SECONDS}s`,
    });
    askedMs = startedMs;
    const nowMs = Date.parse(answer.now);
    for (const bucket of answer.buckets) known.set(Date.parse(bucket.time), bucket);
    for (const ms of known.keys()) if (ms < nowMs - PERIOD_SECONDS * 1000) known.delete(ms);

    // The newest bucket is still filling, so it is left out.
    const count = PERIOD_SECONDS / BUCKET_SECONDS - 1;
    const firstMs = (Math.floor(nowMs / answer.bucketMs) - count) * answer.bucketMs;
    const times = Array.from({ length: count }, (_, index) => firstMs + index * answer.bucketMs);
    const buckets = times.map((ms) => ({ ms, PASS: 0, ALERT: 0, BLOCK: 0, ...known.get(ms) }));
    return { nowMs, buckets, isPartial: times.some((ms) => !known.has(ms)) };
  };
}

const sum = (buckets, count) => buckets.reduce((result, bucket) => result + count(bucket), 0);

const tile = (label, value, note, kind = "") =>
  html(
    "div",
    { class: `card tile ${kind}` },
    html("span", { class: "label" }, label),
    html("strong", {}, value),
    muted(note),
  );

function tiles({ nowMs, buckets, isPartial }, newest) {
  const current = buckets.slice(-CURRENT_BUCKETS);
  const seconds = CURRENT_BUCKETS * BUCKET_SECONDS;
  const latency = current.findLast((bucket) => bucket.latencyMs)?.latencyMs;
  const all = sum(buckets, total);
  const period = isPartial ? "the chart" : `${PERIOD_SECONDS / 60} minutes`;
  const lagMs = newest && nowMs - Date.parse(newest.received);
  return [
    tile("Payments a second", number(sum(current, total) / seconds, 1), `over ${seconds} s`),
    DECISIONS.map((decision) => {
      const count = sum(buckets, (bucket) => bucket[decision]);
      const share = number(all && (100 * count) / all, 1);
      return tile(decision, number(count), `${share}% over ${period}`, decision);
    }),
    tile("Latency", duration(latency?.median), `median; p99 ${duration(latency?.p99)}`),
    tile("Lag", duration(lagMs), "since the last judged"),
  ];
}

export function liveView({ signal }) {
  const history = decisionHistory();
  const summary = html("div", { class: "tiles" });
  const decisions = figure("Decisions a second, over time");
  const latency = figure("Latency in milliseconds, over time");
  const status = poll(signal, async () => {
    const [latest, { data }] = await Promise.all([history(), get("/v1/evaluations", { limit: 1 })]);
    fill(summary, tiles(latest, data[0]));
    decisions.show((width) => decisionChart(width, latest.buckets, BUCKET_SECONDS));
    latency.show((width) => latencyChart(width, latest.buckets));
  });
  return [
    heading("Live", "Verdicts as the fleet reaches them. Times are UTC."),
    status,
    summary,
    html(
      "div",
      { class: "columns" },
      card("Decisions a second", legend(DECISIONS), decisions.element),
      card("Ingress to decision, ms", legend(["median", "p99"]), latency.element),
    ),
    alertFeed(signal),
  ];
}
