// Figures over time, drawn at the width of their place so that text keeps its size.

import { fill, html, svg } from "./dom.js";
import { DECISIONS, clock, number } from "./format.js";

const HEIGHT = 180;
const MARGIN = { left: 44, right: 8, top: 10, bottom: 22 };
const TIME_LABELS_APART_MS = 60_000;

// `draw` takes the width, and is called again whenever that changes.
export function figure(label, draw = null) {
  const element = html("div", { class: "figure", role: "group", "aria-label": label });
  let width = 0;
  const redraw = () => draw && width > 0 && fill(element, draw(width));
  new ResizeObserver(() => {
    if (width === element.clientWidth) return;
    width = element.clientWidth;
    requestAnimationFrame(redraw);
  }).observe(element);
  const show = (next) => {
    draw = next;
    redraw();
  };
  return { element, show };
}

// The least of 1, 2, 5, 10, 20 and so on that reaches `value`.
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= value);
}

function frame(width, buckets, highest, drawMarks) {
  const step = roundUp(Math.max(highest, 4) / 4);
  const steps = Math.max(Math.ceil(highest / step), 1);
  const slot = (width - MARGIN.left - MARGIN.right) / buckets.length;
  const x = (index) => MARGIN.left + index * slot;
  const y = (value) =>
    HEIGHT - MARGIN.bottom - (value / step / steps) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  const levels = Array.from({ length: steps + 1 }, (_, index) => index * step).map((value) => [
    svg("line", { class: "grid", x1: x(0), x2: x(buckets.length), y1: y(value), y2: y(value) }),
    svg("text", { class: "end", x: x(0) - 8, y: y(value) + 4 }, number(value)),
  ]);
  const times = buckets.map(
    ({ ms }, index) =>
      ms % TIME_LABELS_APART_MS === 0 &&
      x(index) < width - 20 &&
      svg("text", { class: "middle", x: x(index), y: HEIGHT - 4 }, clock(ms).slice(0, 5)),
  );
  return svg("svg", { width, height: HEIGHT }, levels, times, drawMarks({ x, y, slot }));
}

export const total = (bucket) => bucket.PASS + bucket.ALERT + bucket.BLOCK;

// The gravest decisions lie on the axis, where small numbers are easiest to see.
export function decisionChart(width, buckets, seconds) {
  const highest = Math.max(...buckets.map(total)) / seconds;
  return frame(width, buckets, highest, ({ x, y, slot }) =>
    buckets.map((bucket, index) => {
      let sum = 0;
      const bars = DECISIONS.toReversed().map((decision) => {
        const [bottom, top] = [y(sum), y((sum += bucket[decision] / seconds))];
        const place = { x: x(index), y: top, width: slot * 0.75, height: bottom - top };
        return bucket[decision] > 0 && svg("rect", { class: `bar ${decision}`, ...place });
      });
      const counts = DECISIONS.map((decision) => `${bucket[decision]} ${decision}`).join(", ");
      return svg("g", {}, svg("title", {}, `${clock(bucket.ms)}: ${counts}`), bars);
    }),
  );
}

export function latencyChart(width, buckets) {
  const highest = Math.max(...buckets.map((bucket) => bucket.latencyMs?.p99 ?? 0));
  return frame(width, buckets, highest, ({ x, y }) =>
    ["p99", "median"].map((name) => {
      const moves = buckets.map(({ latencyMs }, index) => {
        const command = buckets[index - 1]?.latencyMs ? "L" : "M";
        return latencyMs ? `${command}${x(index + 0.5)} ${y(latencyMs[name])}h0` : "";
      });
      return svg("path", { class: `line ${name}`, d: moves.join("") });
    }),
  );
}
