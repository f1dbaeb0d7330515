// The view of one verdict: what was paid, and why it was judged so.

import { get } from "./api.js";
import { html, svg } from "./dom.js";
import { band, duration, moment, money, number, partyName, unversioned } from "./format.js";
import { badge, card, code, disclosure, eventually, facts, muted, table } from "./parts.js";
import { accountTimeline } from "./timeline.js";

const EFFECT_DECISIONS = { interdicts: "BLOCK", alerts: "ALERT", passes: "PASS" };

export const explain = (id) => get(`/v1/evaluations/${encodeURIComponent(id)}/explanation`);

export const verdictBanner = ({ decision, summary, causes, caveatMeanings, payment }, tag) =>
  html(
    "div",
    { class: `card banner ${decision}` },
    badge(decision),
    html(
      tag,
      {},
      `${money(payment)} from `,
      html("bdi", {}, partyName(payment.debtor)),
      " to ",
      html("bdi", {}, partyName(payment.creditor)),
    ),
    causes.map((cause) => html("p", { class: "cause" }, cause.reason)),
    html("p", { class: "muted" }, summary),
    Object.values(caveatMeanings).map((meaning) => html("p", { class: "problem" }, meaning)),
  );

const ruleTable = (rules) =>
  table(
    ["Rule", "#Value", "Band", "Reason", "#Weight"],
    rules.map((rule) => [
      [code(rule.id), html("br"), muted(rule.cfg)],
      number(rule.indpdntVarbl),
      [code(rule.subRuleRef), html("br"), muted(band(rule))],
      rule.reason,
      number(rule.wght),
    ]),
  );

function scoreBar({ result, workflow }, decision) {
  const marks = Object.entries({
    alert: workflow.alertThreshold,
    block: workflow.interdictionThreshold,
  }).filter(([, value]) => value !== undefined);
  const highest = Math.max(result, ...marks.map(([, value]) => value), 1) * 1.15;
  const x = (value) => `${(100 * Math.max(value, 0)) / highest}%`;
  return svg(
    "svg",
    { class: "score", width: "100%", height: 46 },
    svg("rect", { class: "track", y: 18, width: "100%", height: 10, rx: 5 }),
    svg("rect", { class: `bar ${decision}`, y: 18, width: x(result), height: 10, rx: 5 }),
    marks.map(([name, value]) => [
      svg("line", { class: "mark", x1: x(value), x2: x(value), y1: 14, y2: 32 }),
      svg(
        "text",
        { class: "middle", x: x(value), y: name === "alert" ? 44 : 10 },
        `${name} ${number(value)}`,
      ),
    ]),
  );
}

function typologyScore(typology) {
  const decision = EFFECT_DECISIONS[typology.effect.split(":")[0]] ?? "plain";
  const summary = html(
    "span",
    { class: "typology" },
    html(
      "span",
      {},
      html("b", {}, unversioned(typology.cfg)),
      html("br"),
      muted(typology.description),
    ),
    scoreBar(typology, decision),
    html("b", { class: "number" }, number(typology.result)),
    badge(decision, typology.effect),
  );
  const details = () => [
    typology.error && html("p", { class: "problem" }, typology.error),
    ruleTable(typology.rules),
  ];
  return disclosure(summary, details, typology.review);
}

const bankOf = ({ agent, memberId, branch }) =>
  [agent, memberId, branch && `branch ${branch}`].filter(Boolean).join(", ");

const party = (person) => [
  html("bdi", {}, partyName(person)),
  html("br"),
  muted([person.account, bankOf(person)].filter(Boolean).join(" at ")),
  person.proxy !== person.account && person.proxy && [html("br"), muted(`Proxy ${person.proxy}`)],
];

function paymentFacts({ payment, transactionID }) {
  const { city, region, latitude, longitude } = payment.location;
  return facts([
    ["Amount", money(payment)],
    ["Debtor", party(payment.debtor)],
    ["Creditor", party(payment.creditor)],
    ["Remittance", payment.description],
    ["Place", [city, region, latitude, longitude].filter(Boolean).join(", ")],
    ["Dated", moment(payment.time)],
    ["Message", code(payment.type), " ", payment.status],
    ["Message ID", code(transactionID)],
    ["End-to-end ID", code(payment.endToEndId)],
  ]);
}

const versionFacts = (verdict) =>
  facts([
    ["Network map", code(verdict.networkMapCfg)],
    ["Typologies", verdict.typologies.map(({ cfg }) => html("div", {}, code(cfg)))],
    ["Conditions", `revision ${verdict.conditionsRevision}`],
    ["Tenant", verdict.tenantId],
    ["Decided", moment(verdict.decided)],
    ["Latency", duration(Date.parse(verdict.decided) - Date.parse(verdict.received))],
  ]);

export const verdictView = ({ operand }) =>
  eventually(async () => {
    const verdict = await explain(operand).catch((error) => {
      if (error.status !== 404) throw error;
      throw new Error(
        "This tenant has no such verdict. Check the address, or pick one under Live.",
      );
    });
    return [
      verdictBanner(verdict, "h1"),
      html(
        "div",
        { class: "columns" },
        html(
          "div",
          { class: "stack" },
          card(
            "Typologies",
            muted("Open one for its rules"),
            verdict.typologies.map(typologyScore),
          ),
          accountTimeline(verdict),
        ),
        html(
          "div",
          { class: "stack" },
          card("Payment", null, paymentFacts(verdict)),
          card("Judged by", null, versionFacts(verdict)),
        ),
      ),
    ];
  });
