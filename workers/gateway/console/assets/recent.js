// The newest evaluations that match a filter. After the first request, only newer ones are fetched.

import { get } from "./api.js";

const OVERLAP_MS = 3000; // an evaluation is stored a moment after it is decided

const newestFirst = (a, b) =>
  b.decided.localeCompare(a.decided) || b.payment.time.localeCompare(a.payment.time);

export function recentEvaluations(filter, limit) {
  let kept = [];
  return async () => {
    const from = kept[0] && new Date(Date.parse(kept[0].decided) - OVERLAP_MS).toISOString();
    const { data } = await get("/v1/evaluations", { ...filter, limit, from });
    const byId = new Map([...kept, ...data].map((each) => [each.evaluationID, each]));
    kept = [...byId.values()].sort(newestFirst).slice(0, limit);
    return kept;
  };
}
