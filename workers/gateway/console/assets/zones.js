// Rule 903's boxes in the active map, each with the risk that the rule gives it.

import { get } from "./api.js";
import { networkMaps, storedDocument, typologiesOf } from "./documents.js";
import { unversioned } from "./format.js";

const fold = (name) => name.trim().toUpperCase();

// A zone is a list of names, or an object with one.
function riskOf(city, riskZones) {
  const covers = (zone) =>
    (Array.isArray(zone) ? zone : (zone?.cities ?? [])).map(fold).includes(fold(city));
  return ["high", "medium"].find((risk) => covers(riskZones?.[risk])) ?? "low";
}

export async function activeZones() {
  const active = (await networkMaps()).filter((map) => map.active);
  const rules = active.flatMap(typologiesOf).flatMap((typology) => typology.rules);
  const rule = rules.find(({ id }) => unversioned(id) === "903");
  if (!rule) return [];
  const { riskZones, boxes } = (await storedDocument("rule", rule)).config.parameters ?? {};
  const drawn = Array.isArray(boxes) ? boxes : (await get("/v1/rules/903/default-boxes")).data;
  return drawn.map(({ city, south, north, west, east }) => ({
    city,
    risk: riskOf(city, riskZones),
    south: +south,
    north: +north,
    west: +west,
    east: +east < +west ? +east + 360 : +east, // it crosses the 180th meridian
  }));
}
