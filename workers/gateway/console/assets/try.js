// The Try it view: one payment by hand, or an attack at the press of a button.

import { post } from "./api.js";
import { fill, html } from "./dom.js";
import { alertFeed } from "./feed.js";
import { DECISIONS, counted } from "./format.js";
import { paymentMessages } from "./messages.js";
import { card, code, empty, eventually, field, heading, muted, verdictAddress } from "./parts.js";
import { explain, verdictBanner } from "./verdict.js";
import { activeZones } from "./zones.js";

const WAIT = "10s";
const SHORTCUTS_MAX = 8;
const DEGREES = { type: "number", step: "any" };
const FIELDS = [
  ["Debtor", "debtor", "Sari Wulandari", { required: "" }],
  ["Debtor's account", "debtorAccount", "TRY-1001", { required: "" }],
  ["Creditor", "creditor", "Toko Melati", { required: "" }],
  ["Creditor's account", "creditorAccount", "TRY-2002", { required: "" }],
  [
    "Amount",
    "amount",
    "250000",
    { required: "", pattern: "\\d+(\\.\\d+)?", title: "Such as 12.50" },
  ],
  ["Currency", "currency", "IDR", { required: "", pattern: "[A-Z]{3}", title: "Such as EUR" }],
  ["Remittance text", "remittance", "Invoice 42", {}],
  ["City", "city", "Yogyakarta", {}],
  ["Latitude", "latitude", "-7.7956", { ...DEGREES, min: -90, max: 90 }],
  ["Longitude", "longitude", "110.3695", { ...DEGREES, min: -180, max: 180 }],
];

// A map may judge the transfer, its status or both; the gravest verdict is shown.
async function judge(entered) {
  const answers = [];
  for (const [kind, message] of Object.entries(paymentMessages(entered)))
    answers.push(await post(`/v1/simulations/messages/${kind}`, { wait: WAIT }, message));
  if (answers.some(({ report }) => report))
    throw new Error(`Sent, but not judged within ${WAIT}. Check the workers with doria status.`);
  const gravity = ({ decision }) => DECISIONS.indexOf(decision);
  const [gravest] = answers
    .flatMap(({ evaluations }) => evaluations)
    .sort((a, b) => gravity(b) - gravity(a));
  if (!gravest) return empty("Stored, but no active map judges it. Look under Configuration.");
  return [
    verdictBanner(await explain(gravest.evaluationID), "h3"),
    html("a", { href: verdictAddress(gravest.evaluationID) }, "Open the whole verdict"),
  ];
}

async function zoneShortcuts({ elements }) {
  const moveTo = ({ city, south, north, west, east }) => {
    const longitude = (west + east) / 2;
    elements.city.value = city;
    elements.latitude.value = ((south + north) / 2).toFixed(4);
    elements.longitude.value = (longitude > 180 ? longitude - 360 : longitude).toFixed(4);
  };
  const buttons = (await activeZones())
    .slice(0, SHORTCUTS_MAX)
    .map((zone) => html("button", { type: "button", onclick: () => moveTo(zone) }, zone.city));
  return buttons.length > 0 && html("div", { class: "controls" }, muted("Pay from"), buttons);
}

function paymentCard() {
  const result = html("div", { "aria-live": "polite" });
  const inputs = FIELDS.map(([label, name, value, limits]) =>
    field(label, html("input", { name, value, ...limits })),
  );
  const form = html("form", { class: "stack" }, html("div", { class: "fields" }, inputs));
  form.append(
    eventually(() => zoneShortcuts(form)),
    html("button", { class: "primary" }, "Send payment"),
    result,
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const entered = Object.fromEntries([...new FormData(form)].filter(([, value]) => value));
    fill(
      result,
      eventually(() => judge(entered)),
    );
  });
  return card("One payment", null, form);
}

function attackCard(attacks) {
  const result = html("div", { "aria-live": "polite" });
  const run = async (name) => {
    const { payments } = await post(`/v1/simulations/attacks/${name}`);
    const sent = `Sent ${counted(payments, "payment")} of ${name}.`;
    return html("p", {}, `${sent} Those that the active map catches appear below.`);
  };
  const buttons = attacks.map(({ name, summary }) =>
    html(
      "button",
      {
        type: "button",
        class: "attack",
        onclick: () =>
          fill(
            result,
            eventually(() => run(name)),
          ),
      },
      html("b", {}, name),
      muted(summary),
    ),
  );
  return card(
    "Attacks",
    null,
    html("div", { class: "stack" }, html("div", { class: "fields" }, buttons), result),
  );
}

export function tryView({ signal, features }) {
  const title = heading(
    "Try it",
    "What you send here is judged, and stays in history, like any payment.",
  );
  if (!features.simulations) {
    const advice = [
      "On a trial installation, start the gateway with ",
      code("--allow-simulations"),
    ];
    return [title, card("Try it is off", null, empty(advice))];
  }
  return [
    title,
    html(
      "div",
      { class: "columns even" },
      paymentCard(),
      html("div", { class: "stack" }, attackCard(features.attacks), alertFeed(signal)),
    ),
  ];
}
