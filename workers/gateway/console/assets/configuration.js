// The Configuration view: network maps as trees, and operators' conditions.

import { get } from "./api.js";
import { networkMaps, storedDocument, typologiesOf } from "./documents.js";
import { html } from "./dom.js";
import { band, counted, moment, number } from "./format.js";
import {
  badge,
  card,
  code,
  disclosure,
  empty,
  eventually,
  facts,
  heading,
  muted,
  table,
} from "./parts.js";

const OPEN_TYPOLOGIES_MAX = 8;
const CONDITIONS_MAX = 100;

async function ruleDetails(rule, weights = []) {
  const { desc, config } = await storedDocument("rule", rule);
  const { bands = [], cases = [], exitConditions = [], parameters = {} } = config;
  const listed = Array.isArray(cases) ? cases : [cases.expressions ?? [], cases.alternative ?? []];
  const rows = [bands, listed, exitConditions]
    .flat(2)
    .map((outcome) => [
      code(outcome.subRuleRef),
      band(outcome) || outcome.value,
      outcome.reason,
      weights.find(({ ref }) => ref === outcome.subRuleRef)?.wght ?? "–",
    ]);
  return [
    desc && html("p", {}, desc),
    facts(Object.entries(parameters).map(([name, value]) => [name, code(JSON.stringify(value))])),
    table(["Band", "When", "Reason", "#Weight"], rows),
  ];
}

function ruleNode(rule, typology) {
  if (rule.id === typology.workflow?.flowProcessor)
    return html("p", { class: "leaf" }, code(rule.id), muted(" applies blocks and overrides"));
  const weights = typology.rules.find(({ id, cfg }) => id === rule.id && cfg === rule.cfg)?.wghts;
  const summary = ["Rule ", code(rule.id), " ", muted(rule.cfg)];
  return disclosure(summary, () => eventually(() => ruleDetails(rule, weights)));
}

async function typologyDetails(entry) {
  const typology = await storedDocument("typology", entry);
  const threshold = (decision, value) =>
    value !== undefined && [" ", badge(decision, `${decision} at ${number(value)}`)];
  return html(
    "div",
    {},
    html(
      "p",
      { class: "leaf" },
      typology.desc,
      threshold("ALERT", typology.workflow?.alertThreshold),
      threshold("BLOCK", typology.workflow?.interdictionThreshold),
    ),
    entry.rules.map((rule) => ruleNode(rule, typology)),
  );
}

function mapTree(map) {
  const isOpen = map.active && typologiesOf(map).length <= OPEN_TYPOLOGIES_MAX;
  const typologyNode = (entry) =>
    disclosure(
      [html("b", {}, entry.cfg), " ", muted(counted(entry.rules.length, "rule"))],
      () => eventually(() => typologyDetails(entry)),
      isOpen,
    );
  const messageNode = ({ txTp, typologies }) =>
    disclosure(["On ", code(txTp)], () => typologies.map(typologyNode), true);
  return html("div", { class: "tree" }, map.desc && muted(map.desc), map.messages.map(messageNode));
}

async function activeMap(maps) {
  const map = (await maps).find(({ active }) => active);
  if (map)
    return [
      html("p", {}, html("b", {}, map.cfg), muted(` stored ${moment(map.creDtTm)}`)),
      mapTree(map),
    ];
  return empty(
    "No map is active, so nothing is judged. Start with ",
    code("doria config apply rules/packs/starter"),
  );
}

async function otherMaps(maps) {
  const others = (await maps).filter(({ active }) => !active);
  if (others.length === 0) return empty("A map is kept here when another takes its place.");
  const node = (map) =>
    disclosure([html("b", {}, map.cfg), muted(` stored ${moment(map.creDtTm)}`)], () =>
      mapTree(map),
    );
  return html("div", {}, others.map(node));
}

function conditionRow({ condTp, acct, ntty, prsptv, condRsn, usr, xprtnDtTm }) {
  return html(
    "div",
    {},
    badge(condTp === "override" ? "PASS" : "BLOCK", condTp),
    [" ", acct ? "account " : "entity ", code((acct ?? ntty).id)],
    acct?.issr && [" at branch ", code(acct.issr)],
    html("p", {}, condRsn),
    muted(
      `Side: ${prsptv}. Set by ${usr}, ${xprtnDtTm ? `until ${moment(xprtnDtTm)}` : "with no end"}.`,
    ),
  );
}

async function conditions() {
  const lists = await Promise.all(
    ["account", "entity"].map((kind) => get(`/v1/conditions/${kind}`)),
  );
  const inForce = lists
    .flatMap(({ data }) => data)
    .filter(({ incptnDtTm }) => !(Date.parse(incptnDtTm) > Date.now()));
  const warnings = (lists[0].warnings ?? []).map((text) => html("p", { class: "problem" }, text));
  if (inForce.length === 0)
    return [
      warnings,
      empty("No block or override is in force. See ", code("doria conditions --help")),
    ];
  const isCut = inForce.length > CONDITIONS_MAX || lists.some(({ truncated }) => truncated);
  return [
    warnings,
    inForce.slice(0, CONDITIONS_MAX).map(conditionRow),
    isCut && empty("There are more. See ", code("doria conditions list")),
  ];
}

export function configurationView() {
  const maps = networkMaps();
  return [
    heading("Configuration", "What payments are judged by. Nothing can be changed from here."),
    html(
      "div",
      { class: "columns" },
      card(
        "Active network map",
        null,
        eventually(() => activeMap(maps)),
      ),
      html(
        "div",
        { class: "stack" },
        card("Conditions in force", null, eventually(conditions)),
        card(
          "Other versions",
          null,
          eventually(() => otherMaps(maps)),
        ),
      ),
    ),
  ];
}
