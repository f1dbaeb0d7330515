// The newest alerts and blocks, with filters and a pause.

import { fill, html } from "./dom.js";
import { clock, money, partyName, unversioned } from "./format.js";
import { badge, card, empty, muted, verdictAddress } from "./parts.js";
import { poll } from "./poll.js";
import { recentEvaluations } from "./recent.js";

const ROWS_MAX = 50;
const CHOICES = { "ALERT,BLOCK": "Alerts and blocks", ALERT: "Alerts", BLOCK: "Blocks", "": "All" };

function row({ evaluationID, decision, decided, payment, summary, alertingTypologies }) {
  const parties = [payment.debtor, payment.creditor].map((party) =>
    html("bdi", {}, partyName(party)),
  );
  const named = `Typology ${alertingTypologies.join()} `; // which has a column of its own
  const outcome = summary.startsWith(named) ? summary.slice(named.length) : summary;
  return html(
    "a",
    { class: "row", href: verdictAddress(evaluationID), "data-id": evaluationID },
    html("time", { class: "muted" }, clock(decided)),
    badge(decision),
    html("span", { class: "parties" }, parties[0], muted(" → "), parties[1]),
    html("span", { class: "number" }, money(payment)),
    html("span", { class: "why" }, alertingTypologies.map(unversioned).join(", ")),
    html("span", { class: "muted summary", title: summary }, outcome),
  );
}

// Rows that stay are not touched, so they keep the keyboard's focus.
function update(list, evaluations) {
  const wanted = new Set(evaluations.map((each) => each.evaluationID));
  for (const shown of [...list.children]) if (!wanted.has(shown.dataset.id)) shown.remove();
  evaluations.forEach((evaluation, index) => {
    const shown = list.children[index] ?? null;
    if (shown?.dataset.id !== evaluation.evaluationID) list.insertBefore(row(evaluation), shown);
  });
}

function filterControls() {
  const options = Object.entries(CHOICES).map(([value, text]) => html("option", { value }, text));
  const search = (name, label, placeholder) =>
    html("input", { name, type: "search", "aria-label": label, placeholder });
  return [
    html("select", { name: "decision", "aria-label": "Decision" }, options),
    search("typology", "Typology", "Typology, such as velocity"),
    search("account", "Account", "Account number"),
  ];
}

export function alertFeed(viewSignal) {
  const list = html("div", { class: "feed" });
  const note = html("div");
  const status = html("div");
  const pause = html("button", { type: "button" }, "Pause");
  const form = html("form", { class: "controls" }, filterControls(), pause);
  let following = null;

  function follow() {
    following?.abort();
    following = new AbortController();
    pause.textContent = "Pause";
    const signal = AbortSignal.any([viewSignal, following.signal]);
    const recent = recentEvaluations(Object.fromEntries(new FormData(form)), ROWS_MAX);
    const step = async () => {
      const evaluations = await recent();
      if (signal.aborted) return;
      update(list, evaluations);
      const advice = "No recent verdict matches. Widen the filters, or send some payments.";
      fill(note, evaluations.length === 0 && empty(advice));
    };
    fill(status, poll(signal, step));
  }

  pause.addEventListener("click", () => {
    if (following.signal.aborted) return follow();
    following.abort();
    pause.textContent = "Resume";
  });
  form.addEventListener("change", follow);
  form.addEventListener("submit", (event) => event.preventDefault());
  follow();
  return card("Alerts", form, status, list, note);
}
