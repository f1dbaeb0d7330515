// The gateway's public API. The token lives in this module alone, and ends with the page.

const PATIENCE_MS = 20_000;
const tenantId = new URLSearchParams(location.search).get("tenantId");
let token = "";

export const hasToken = () => token !== "";

export function setToken(value) {
  token = value;
}

async function failureOf(response) {
  const { status, headers } = response;
  const challenge = headers.get("WWW-Authenticate")?.match(/"(.*)"/)?.[1];
  const { message } = await response.json().catch(() => ({}));
  const text =
    status === 401
      ? `The gateway refused: ${challenge ?? "no reason given"}. Sign out and use another token.`
      : (message ?? `The gateway answered ${status}. Look at its log.`);
  return Object.assign(new Error(text), { status });
}

async function request(method, path, parameters, body) {
  const query = Object.entries({ ...parameters, tenantId }).filter(([, value]) => value);
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, {
    method,
    headers: {
      ...(token && { Authorization: `Bearer ${token}` }),
      ...(body && { "Content-Type": "application/json" }),
    },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).catch(() => {
    throw new Error("The gateway does not answer. Check that it is running and can be reached.");
  });
  if (!response.ok) throw await failureOf(response);
  return response.json();
}

export const get = (path, parameters) => request("GET", path, parameters);
export const post = (path, parameters, body) => request("POST", path, parameters, body);
