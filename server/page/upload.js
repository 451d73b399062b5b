// Adding a file to the store.

import { call } from "./client.js";
import { $ } from "./dom.js";

// The server detects any other format.
const TYPES = {
  ttl: "text/turtle", nt: "application/n-triples", rdf: "application/rdf+xml", jsonld: "application/ld+json",
  trig: "application/trig", nq: "application/n-quads",
};

export async function upload(options) {
  const [file] = $("file").files, graph = $("graph").value.trim().replace(/^<(.*)>$/, "$1");
  if (!file) throw new Error("Choose a file.");
  const extension = file.name.toLowerCase().replace(/\.(gz|bz2|xz|zst)$/, "").split(".").pop();
  let target = "store?default";
  if (graph) target = `store?${new URLSearchParams({ graph })}`;
  else if (extension === "trig" || extension === "nq") target = "store";
  const type = Object.hasOwn(TYPES, extension) ? TYPES[extension] : "application/octet-stream";
  await call(target, { method: "POST", headers: { "Content-Type": type }, body: file, ...options });
  return `Added ${file.name}`;
}
