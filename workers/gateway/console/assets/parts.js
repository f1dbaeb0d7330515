// The pieces that views are made of.

import { fill, html } from "./dom.js";

export const badge = (decision, label = decision) =>
  html("span", { class: `badge ${decision}` }, label);

export const muted = (...content) => html("span", { class: "muted" }, content);
export const code = (text) => text && html("code", {}, text);
export const empty = (...content) => html("p", { class: "empty" }, content);
export const problem = (error) => html("p", { class: "problem", role: "alert" }, error.message);
export const verdictAddress = (id) => `#/verdicts/${id}`;
export const field = (label, control) => html("label", {}, html("span", {}, label), control);

export const heading = (title, subtitle) =>
  html("div", { class: "heading" }, html("h1", {}, title), html("p", { class: "muted" }, subtitle));

export const card = (title, aside, ...content) =>
  html(
    "section",
    { class: "card", "aria-label": title },
    html("div", { class: "card-top" }, html("h2", {}, title), aside),
    content,
  );

export const legend = (names) =>
  html(
    "div",
    { class: "legend" },
    names.map((name) => html("span", { class: name }, name)),
  );

// From [term, ...content] rows. Those without content are left out.
export const facts = (rows) =>
  html(
    "dl",
    {},
    rows
      .filter(([, content]) => content)
      .map(([term, ...content]) => [html("dt", {}, term), html("dd", {}, content)]),
  );

// Titles that start with # head columns of numbers.
export function table(titles, rows) {
  const cell = (tag) => (content, column) =>
    html(tag, { class: titles[column].startsWith("#") && "number" }, content);
  const head = html("tr", {}, titles.map((title) => title.replace("#", "")).map(cell("th")));
  const body = rows.map((row) => html("tr", {}, row.map(cell("td"))));
  return html(
    "div",
    { class: "scroll" },
    html("table", {}, html("thead", {}, head), html("tbody", {}, body)),
  );
}

// Shows what `produce` comes to, or why it failed, so that one failure spoils only its own part.
export function eventually(produce) {
  const place = html("div", { class: "stack" }, empty("Loading…"));
  produce().then(
    (content) => fill(place, content),
    (error) => fill(place, problem(error)),
  );
  return place;
}

// Its content is built when it is first opened, so a large configuration costs nothing until then.
export function disclosure(summary, produce, isOpen = false) {
  const details = html("details", { open: isOpen && "" }, html("summary", {}, summary));
  details.addEventListener("toggle", () => details.append(html("div", {}, produce())), {
    once: true,
  });
  return details;
}
