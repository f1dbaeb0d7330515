// Stored configuration.

import { get } from "./api.js";

const ROOT = "/v1/admin/configuration";

export async function networkMaps() {
  const { data } = await get(`${ROOT}/network_map`, { limit: "all" });
  return data.sort((a, b) => b.creDtTm.localeCompare(a.creDtTm));
}

export const storedDocument = (kind, { id, cfg }) =>
  get(`${ROOT}/${kind}/${encodeURIComponent(id)}/${encodeURIComponent(cfg)}`);

export const typologiesOf = (map) => map.messages.flatMap((message) => message.typologies);
