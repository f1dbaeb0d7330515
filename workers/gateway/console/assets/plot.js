// Points and zones on a grid of latitude and longitude.

import { roundUp, total } from "./charts.js";
import { svg } from "./dom.js";
import { DECISIONS, number } from "./format.js";

const GRID_APART = 70;
const RING_RADIUS = 9;
const LETTER_WIDTH = 7;
const LINE_HEIGHT = 14;
const SPAN_MIN_DEGREES = 0.1;

// Fits the areas, with room around them, at one scale for both directions.
function projection(width, height, areas) {
  const edge = (pick, name) => pick(...areas.map((area) => area[name]));
  const [west, east] = [edge(Math.min, "west"), edge(Math.max, "east")];
  const [south, north] = [edge(Math.min, "south"), edge(Math.max, "north")];
  const fit = (pixels, degrees) => (0.8 * pixels) / Math.max(degrees, SPAN_MIN_DEGREES);
  const scale = Math.min(fit(width, east - west), fit(height, north - south));
  const left = (west + east - width / scale) / 2;
  const top = (south + north + height / scale) / 2;
  const x = (longitude) => (longitude - left) * scale;
  const y = (latitude) => (top - latitude) * scale;
  return { width, height, scale, left, top, x, y };
}

function graticule({ width, height, scale, left, top, x, y }) {
  const step = roundUp(GRID_APART / scale);
  const multiples = (from, pixels) =>
    Array.from(
      { length: pixels / scale / step + 1 },
      (_, at) => (Math.ceil(from / step) + at) * step,
    );
  const degrees = (value, sides) =>
    `${number(Math.abs(value))}°${value ? sides[+(value < 0)] : ""}`;
  return [
    multiples(left, width).map((value) => [
      svg("line", { class: "grid", x1: x(value), x2: x(value), y2: height }),
      x(value) < width - GRID_APART / 2 &&
        svg("text", { x: x(value) + 4, y: height - 6 }, degrees(value, "EW")),
    ]),
    multiples(top - height / scale, height).map((value) => [
      svg("line", { class: "grid", y1: y(value), y2: y(value), x2: width }),
      y(value) > LINE_HEIGHT &&
        y(value) < height - LINE_HEIGHT &&
        svg("text", { x: 4, y: y(value) - 4 }, degrees(value, "NS")),
    ]),
  ];
}

// Each name goes above or below its place, or is left out where both are taken.
function labels(places, { x, y }) {
  const taken = places.map(({ west, north }) => ({
    x: x(west),
    y: y(north) + 4,
    half: RING_RADIUS,
  }));
  const isFree = (a) =>
    taken.every((b) => Math.abs(a.x - b.x) > a.half + b.half || Math.abs(a.y - b.y) >= LINE_HEIGHT);
  return places.map(({ city, west, north }) => {
    const half = (city.length * LETTER_WIDTH) / 2;
    const spot = [-RING_RADIUS - 6, RING_RADIUS + 16]
      .map((down) => ({ x: x(west), y: y(north) + down, half }))
      .find(isFree);
    if (!spot) return null;
    taken.push(spot);
    return svg("text", { class: "middle place", x: spot.x, y: spot.y }, city);
  });
}

// A city's payments hide each other, so a ring around them shows each decision's share.
function ring(place, { x, y }) {
  const circle = {
    cx: x(place.west),
    cy: y(place.north),
    r: RING_RADIUS,
    pathLength: total(place),
  };
  let before = 0;
  return DECISIONS.filter((decision) => place[decision]).map((decision) => {
    const dashes = `0 ${before} ${place[decision]} ${circle.pathLength}`;
    before += place[decision];
    return svg("circle", { class: `ring ${decision}`, ...circle, "stroke-dasharray": dashes });
  });
}

// Points are areas without extent. Only those of `focus` are sure to be in view.
export function plot({ width, height, focus, zones, points, named }) {
  const view = projection(width, height, focus);
  const { x, y, scale } = view;
  const boxes = zones.map(({ risk, south, north, west, east }) =>
    svg("rect", {
      class: `zone ${risk}`,
      x: x(west),
      y: y(north),
      width: (east - west) * scale,
      height: (north - south) * scale,
    }),
  );
  const dots = points
    .filter(
      ({ west, north }) => x(west) > 0 && x(west) < width && y(north) > 0 && y(north) < height,
    )
    .map(({ west, north, decision, title }) =>
      svg(
        "circle",
        { class: `dot ${decision}`, cx: x(west), cy: y(north), r: 4 },
        svg("title", {}, title),
      ),
    );
  const overlay = named && [
    graticule(view),
    named.map((place) => ring(place, view)),
    labels(named, view),
  ];
  return svg("svg", { class: "plot", width, height }, overlay, boxes, dots);
}
