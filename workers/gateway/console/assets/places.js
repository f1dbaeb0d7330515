// The Places view: where recent payments came from.

import { figure } from "./charts.js";
import { fill, html } from "./dom.js";
import { DECISIONS, counted, money, number } from "./format.js";
import { badge, card, empty, heading, legend, muted, problem, table } from "./parts.js";
import { plot } from "./plot.js";
import { poll } from "./poll.js";
import { recentEvaluations } from "./recent.js";
import { activeZones } from "./zones.js";

const PAYMENTS_MAX = 200; // of those that passed, and again of the others
const CLOSE_UPS_MAX = 12;
const NAMED_MAX = 30;
const LISTED_MAX = 12;
const UNNAMED = "Unnamed";

function pointOf({ decision, payment }) {
  const { latitude, longitude, city = UNNAMED } = payment.location;
  const [north, west] = [parseFloat(latitude), parseFloat(longitude)];
  if (!(Math.abs(north) <= 90 && Math.abs(west) <= 180)) return [];
  const title = `${decision}: ${money(payment)}, ${city}`;
  return { decision, city, title, north, south: north, west, east: west };
}

// Those with the most flagged payments come first.
function byCity(points) {
  const cities = new Map();
  for (const point of points) {
    if (!cities.has(point.city)) cities.set(point.city, { ...point, PASS: 0, ALERT: 0, BLOCK: 0 });
    cities.get(point.city)[point.decision]++;
  }
  return [...cities.values()].sort(
    (a, b) => b.BLOCK + b.ALERT - a.BLOCK - a.ALERT || b.PASS - a.PASS,
  );
}

function overview(width, zones, points) {
  const focus = [...zones, ...points];
  if (focus.length === 0)
    return empty(
      "No recent payment has coordinates. Put Lat and Long in its Glctn, or send one under Try it.",
    );
  const cities = byCity(points).filter(({ city }) => city !== UNNAMED);
  const quiet = zones.filter((zone) => !cities.some(({ city }) => city === zone.city));
  const named = [...cities, ...quiet].slice(0, NAMED_MAX);
  const height = Math.min(Math.max(width * 0.6, 280), 470);
  return plot({
    width,
    height,
    focus,
    zones,
    points,
    named,
  });
}

function closeUp(zone, zones) {
  const { element, show } = figure(`Payments around ${zone.city}`);
  const risk = badge(zone.risk, `${zone.risk} risk`);
  return {
    element: card(zone.city, null, html("div", { class: "stack" }, element, risk)),
    show: (points) => show((width) => plot({ width, height: 130, focus: [zone], zones, points })),
  };
}

function cityTable(points) {
  if (points.length === 0) return empty("Cities appear as payments with coordinates are judged.");
  const rows = byCity(points)
    .slice(0, LISTED_MAX)
    .map((place) => [place.city, ...DECISIONS.map((decision) => number(place[decision]))]);
  return table(["City", ...DECISIONS.map((decision) => `#${decision}`)], rows);
}

export function placesView({ signal }) {
  const sources = ["PASS", "ALERT,BLOCK"].map((decision) =>
    recentEvaluations({ decision }, PAYMENTS_MAX),
  );
  const map = figure("Payments by coordinates");
  const [count, cities, zoneCards] = [muted(), html("div"), html("div", { class: "tiles" })];
  let closeUps = [];
  const zonesLoaded = activeZones().then(
    (zones) => {
      closeUps = zones.slice(0, CLOSE_UPS_MAX).map((zone) => closeUp(zone, zones));
      const none = empty("The active map does not use rule 903, so there are no zones to show.");
      fill(zoneCards, zones.length > 0 ? closeUps.map(({ element }) => element) : none);
      return zones;
    },
    (error) => {
      fill(zoneCards, problem(error));
      return [];
    },
  );
  const status = poll(signal, async () => {
    const [zones, ...lists] = await Promise.all([zonesLoaded, ...sources.map((next) => next())]);
    const points = lists.flat().flatMap(pointOf);
    points.sort((a, b) => DECISIONS.indexOf(a.decision) - DECISIONS.indexOf(b.decision));
    map.show((width) => overview(width, zones, points));
    for (const { show } of closeUps) show(points);
    fill(count, counted(points.length, "payment"));
    fill(cities, cityTable(points));
  });
  return [
    heading(
      "Places",
      `The last ${PAYMENTS_MAX} payments that passed and ${PAYMENTS_MAX} that did not, over rule 903's zones.`,
    ),
    status,
    html(
      "div",
      { class: "columns" },
      card(
        "Where payments come from",
        legend(DECISIONS),
        map.element,
        html(
          "p",
          { class: "caption muted" },
          "The ring around a city shows each decision's share there.",
        ),
      ),
      card("By city", count, cities),
    ),
    zoneCards,
  ];
}
