// Requests to the server.

import { $ } from "./dom.js";

export const MAX_ROWS = 10000; // kept for paging; a download has them all
const MAX_CHARS = 64e6;
export const TSV = "text/tab-separated-values";
export const NTRIPLES = "application/n-triples";

// An error has the server's status, and the line and column that it names.
export async function call(url, { accept = "*/*", headers = {}, onWarnings, ...options } = {}) {
  headers.Accept = `${accept}, application/problem+json`;
  if ($("token").value) headers.Authorization = `Bearer ${$("token").value.trim()}`;
  const response = await fetch(url, { headers, ...options });
  onWarnings?.(JSON.parse(`[${response.headers.get("Rdfstore-Warning") ?? ""}]`));
  if (response.ok) return response;
  const { status } = response;
  const { detail, line, column } = await response.json().catch(() => ({ detail: `The server answered with status ${status}.` }));
  throw Object.assign(new Error(status === 401 ? "Enter the server's token." : detail), { status, line, column });
}

// The server takes the parameter "query" only as a query, whatever its text.
export const sparql = (parameters, options) => call("sparql", { method: "POST", body: new URLSearchParams(parameters), ...options });

// readLines reads no more of a large result than the page keeps.
async function readLines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let lines = [], rest = "", size = 0;
  while (lines.length <= MAX_ROWS + 1 && size < MAX_CHARS) {
    const { done, value } = await reader.read().catch(() => {
      throw new Error("The result broke off: the query ran into a limit or the connection was lost.");
    });
    if (done) return { lines, more: false };
    const parts = value.split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop();
    lines = lines.concat(parts);
    size += value.length;
  }
  await reader.cancel();
  return { lines, more: true };
}

// table runs a query. Its rows hold terms as Turtle writes them, and "" where unbound.
export async function table(request, options) {
  const response = await sparql(request, { accept: `${TSV}, ${NTRIPLES}`, ...options });
  const isGraph = response.headers.get("Content-Type").startsWith(NTRIPLES);
  let { lines, more } = await readLines(response);
  let columns = ["answer"];
  if (isGraph) {
    columns = ["subject", "predicate", "object"];
    lines = lines.filter((line) => line.endsWith(" ."));
  } else if (!/^(true|false)$/.test(lines[0])) {
    columns = lines.shift().split("\t");
  }
  const rows = lines.slice(0, MAX_ROWS).map((line) => (isGraph ? line.match(/^(\S+) (\S+) (.*) \.$/s).slice(1) : line.split("\t")));
  return { columns, rows, more: more || lines.length > MAX_ROWS, isGraph, request };
}
