// Shows the view that the address names.

import { get, hasToken, setToken } from "./api.js";
import { configurationView } from "./configuration.js";
import { fill } from "./dom.js";
import { liveView } from "./live.js";
import { problem } from "./parts.js";
import { placesView } from "./places.js";
import { signInView } from "./sign-in.js";
import { tryView } from "./try.js";
import { verdictView } from "./verdict.js";

const VIEWS = new Map([
  ["live", ["Live", liveView]],
  ["verdicts", ["Verdict", verdictView]],
  ["places", ["Places", placesView]],
  ["configuration", ["Configuration", configurationView]],
  ["try", ["Try it", tryView]],
]);

const main = document.querySelector("main");
const signOut = document.querySelector("#sign-out");
let showing = null;

function show(features) {
  showing?.abort();
  showing = new AbortController();
  const [, asked, operand] = location.hash.split("/");
  const name = VIEWS.has(asked) ? asked : "live";
  const [title, view] = VIEWS.get(name);
  document.title = `${title} · Doria`;
  for (const link of document.querySelectorAll("nav a"))
    link.ariaCurrent = link.hash === `#/${name}` ? "page" : null;
  signOut.hidden = !hasToken();

  if (features.authentication && !hasToken()) {
    fill(
      main,
      signInView(() => show(features)),
    );
    main.querySelector("input").focus();
  } else {
    fill(main, view({ signal: showing.signal, operand, features }));
    main.focus({ preventScroll: true });
  }
  scrollTo(0, 0);
}

try {
  const features = await get("/v1/features");
  addEventListener("hashchange", () => show(features));
  signOut.addEventListener("click", () => {
    setToken("");
    show(features);
  });
  show(features);
} catch (error) {
  fill(main, problem(error));
}
