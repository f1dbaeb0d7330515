// Asks for a token, where the gateway wants one.

import { setToken } from "./api.js";
import { html } from "./dom.js";
import { card, field, muted } from "./parts.js";

export function signInView(proceed) {
  // It has no name, so no way of submitting the form can put it in an address.
  const input = html("input", {
    type: "password",
    required: "",
    autocomplete: "off",
    pattern: "\\s*(Bearer )?[\\w.\\-]+\\s*",
    title: "A JSON Web Token: three parts, with dots between them",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    setToken(input.value.trim().replace("Bearer ", ""));
    proceed();
  };
  const form = html(
    "form",
    { class: "stack", onsubmit },
    field("Access token", input),
    muted(
      "Paste a token from your login service. It is forgotten when you reload or close the page.",
    ),
    html("button", { class: "primary" }, "Sign in"),
  );
  return html("div", { class: "narrow" }, card("Sign in to Doria", null, form));
}
