// An account's payments up to the one that was judged.

import { get } from "./api.js";
import { figure } from "./charts.js";
import { fill, html, svg } from "./dom.js";
import { moment, money, partyName } from "./format.js";
import { badge, card, empty, eventually, muted, table, verdictAddress } from "./parts.js";

const PAYMENTS_MAX = 20;
const HEIGHT = 130;
const AXIS_Y = 104;
const TALLEST = 76;
const INSET = 12;

function stems(width, entries, judged) {
  const times = entries.map(({ payment }) => Date.parse(payment.time));
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const largest = entries.reduce((a, b) => (+b.payment.amount > +a.payment.amount ? b : a)).payment;
  const marks = entries.map(({ payment, decision = "plain" }, index) => {
    const x = width - INSET - ((last - times[index]) / (last - first || 1)) * (width - 2 * INSET);
    const y = AXIS_Y - (TALLEST * payment.amount) / (+largest.amount || 1);
    return svg(
      "g",
      { class: decision },
      svg("title", {}, `${money(payment)}, ${moment(payment.time)}`),
      svg("line", { class: "stem", x1: x, x2: x, y1: AXIS_Y, y2: y }),
      svg("circle", { class: "dot", cx: x, cy: y, r: payment.endToEndId === judged ? 8 : 5 }),
    );
  });
  return svg(
    "svg",
    { width, height: HEIGHT },
    [AXIS_Y, AXIS_Y - TALLEST].map((y) => svg("line", { class: "grid", x2: width, y1: y, y2: y })),
    svg("text", { y: 14 }, money(largest)),
    last > first && svg("text", { y: HEIGHT - 6 }, moment(first)),
    svg("text", { class: "end", x: width, y: HEIGHT - 6 }, moment(last)),
    marks,
  );
}

function row({ side, payment, decision, evaluationID }) {
  const [direction, other] =
    side === "debtor" ? ["to", payment.creditor] : ["from", payment.debtor];
  const time = moment(payment.time);
  return [
    evaluationID ? html("a", { href: verdictAddress(evaluationID) }, time) : time,
    [muted(`${direction} `), html("bdi", {}, partyName(other))],
    money(payment),
    decision ? badge(decision) : muted("not judged"),
  ];
}

async function history(payment, side) {
  const { account, accountScheme, agent, memberId, branch } = payment[side];
  if (!account) return empty(`The message does not name the ${side}'s account.`);
  const { data } = await get("/v1/accounts/payments", {
    id: account,
    schmenm: accountScheme,
    agt: agent,
    mmbid: memberId,
    issr: branch,
    to: new Date(Date.parse(payment.time) + 1).toISOString(),
    limit: PAYMENTS_MAX,
  });
  if (data.length === 0) return empty("No payments of this account are stored.");
  return [
    figure("Amounts over time", (width) => stems(width, data, payment.endToEndId)).element,
    table(["Dated", "Other party", "#Amount", "Verdict"], data.map(row)),
  ];
}

export function accountTimeline({ payment }) {
  const place = html("div");
  const show = () =>
    fill(
      place,
      eventually(() => history(payment, side.value)),
    );
  const side = html(
    "select",
    { "aria-label": "Whose account", onchange: show },
    html("option", { value: "debtor" }, "Debtor's account"),
    html("option", { value: "creditor" }, "Creditor's account"),
  );
  show();
  return card("Recent payments", side, place);
}
