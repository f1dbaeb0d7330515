// Numbers, times and parties as people read them.

export const DECISIONS = ["PASS", "ALERT", "BLOCK"];

export const number = (value, digits = 2) =>
  value?.toLocaleString("en", { maximumFractionDigits: digits }) ?? "–";

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

// The amount stays text: it can have more digits than a number holds.
export function money({ amount, currency }) {
  const [whole, ...fraction] = amount.split(".");
  return `${[whole.replace(/\B(?=(\d{3})+$)/g, ","), ...fraction].join(".")} ${currency}`;
}

export function duration(ms) {
  if (ms === undefined) return "–";
  if (ms < 1000) return `${number(Math.max(ms, 0), 0)} ms`;
  if (ms < 120_000) return `${number(ms / 1000, 1)} s`;
  return ms < 7_200_000 ? `${number(ms / 60_000, 0)} min` : `${number(ms / 3_600_000, 0)} h`;
}

export const clock = (time) => new Date(time).toISOString().slice(11, 19);
export const moment = (time) => `${new Date(time).toISOString().slice(0, 10)} ${clock(time)} UTC`;

export const partyName = (party) => party.name ?? party.account ?? "Unnamed";
export const unversioned = (name) => name.split("@")[0];

export function band({ lowerLimit, upperLimit }) {
  if (lowerLimit === undefined)
    return upperLimit === undefined ? "" : `under ${number(upperLimit)}`;
  if (upperLimit === undefined) return `${number(lowerLimit)} or more`;
  return `${number(lowerLimit)} to under ${number(upperLimit)}`;
}
