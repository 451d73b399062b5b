// The query page. Data reaches the document only as text nodes.
"use strict";

const PAGE_SIZE = 100;
const MAX_ROWS = 10000; // kept for paging; a download has them all
const MAX_CHARS = 64e6;
const MAX_CELL = 2000;
const TSV = "text/tab-separated-values";
const NTRIPLES = "application/n-triples";
const DOWNLOADS = {
  solutions: [["CSV", "csv", "text/csv"], ["TSV", "tsv", TSV],
    ["JSON", "srj", "application/sparql-results+json"], ["XML", "srx", "application/sparql-results+xml"]],
  graph: [["Turtle", "ttl", "text/turtle"], ["N-Triples", "nt", NTRIPLES]],
};

const $ = (id) => document.getElementById(id);
const editor = $("query");
let running = null; // the AbortController of the request under way
let shown = null; // {columns, rows, more, isGraph, request, page}

function element(tag, className, ...children) {
  const e = document.createElement(tag);
  e.className = className;
  e.append(...children);
  return e;
}

const count = (n) => Math.round(n).toLocaleString("en");
const rowCount = (n) => `${count(n)} ${Math.round(n) === 1 ? "row" : "rows"}`;

// Requests

async function send(request, accept, signal) {
  const headers = { Accept: `${accept}, application/problem+json` };
  if ($("token").value) headers.Authorization = `Bearer ${$("token").value.trim()}`;
  const response = await fetch("sparql", { method: "POST", headers, body: new URLSearchParams(request), signal });
  showWarnings(JSON.parse(`[${response.headers.get("Rdfstore-Warning") ?? ""}]`));
  if (response.ok) return response;
  if (response.status === 401) {
    $("login").hidden = false;
    $("token").focus();
    throw new Error("Enter the server's token.");
  }
  const problem = await response.json().catch(() => ({ detail: `The server answered with status ${response.status}.` }));
  throw Object.assign(new Error(problem.detail), { line: problem.line, column: problem.column });
}

// perform runs one task at a time; a task returns what to show as the status.
async function perform(task) {
  running?.abort();
  const mine = (running = new AbortController());
  const start = performance.now();
  $("error").hidden = true;
  $("stop").hidden = false;
  $("status").textContent = "Running…";
  let status;
  try {
    status = `${await task(mine.signal)} in ${count(performance.now() - start)} ms`;
  } catch (error) {
    status = mine.signal.aborted ? "Stopped" : "Failed";
    if (!mine.signal.aborted) showError(error);
  }
  if (running !== mine) return;
  running = null;
  $("stop").hidden = true;
  $("status").textContent = status;
}

function begin() {
  $("results").hidden = $("plan").hidden = true;
  showWarnings([]);
  return { query: editor.value, entailment: $("regime").value };
}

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
  return { lines: lines.slice(0, MAX_ROWS + 1), more: true };
}

const run = () => perform(async (signal) => {
  const request = begin();
  const response = await send(request, `${TSV}, ${NTRIPLES}`, signal);
  const isGraph = response.headers.get("Content-Type").startsWith(NTRIPLES);
  const { lines, more } = await readLines(response);
  const isBoolean = /^(true|false)$/.test(lines[0]);
  const columns = isGraph ? ["subject", "predicate", "object"] : isBoolean ? ["answer"] : lines.shift().split("\t");
  const rows = lines.map((line) => (isGraph ? line.match(/^(\S+) (\S+) (.*) \.$/s).slice(1) : line.split("\t")));
  shown = { columns, rows: more ? rows.slice(0, MAX_ROWS) : rows, more, isGraph, request };
  showResults();
  return (more ? "The first " : "") + rowCount(shown.rows.length);
});

const analyze = () => perform(async (signal) => {
  const response = await send({ ...begin(), explain: "analyze" }, "application/json", signal);
  const plan = await response.json();
  $("plan").replaceChildren(planItem(plan, plan.time_ns));
  $("plan").hidden = false;
  return "Analysed";
});

const download = (extension, type) => perform(async (signal) => {
  const response = await send({ ...shown.request, spreadsheet: true }, type, signal);
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([await response.blob()], { type: "application/octet-stream" }));
  link.download = `result.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  return "Downloaded";
});

// Results

const ESCAPES = { t: "\t", n: "\n", '"': '"', "\\": "\\" }; // the others stay visible

// cell shows a term that is written as in Turtle.
function cell(term) {
  const shorten = (text) => (text.length > MAX_CELL ? `${text.slice(0, MAX_CELL)}…` : text);
  if (term[0] === "<") return element("td", "iri", shorten(term));
  if (term[0] !== '"') return element("td", "", shorten(term));
  const end = term.lastIndexOf('"');
  const text = shorten(term.slice(1, end)).replace(/\\(.)/g, (escape, c) => ESCAPES[c] ?? escape);
  const note = term.slice(end + 1).replace(/^\^\^<http:\/\/www\.w3\.org\/2001\/XMLSchema#(\w+)>$/, "^^xsd:$1");
  return element("td", "", text, ...(note ? [element("span", "note", note)] : []));
}

function showResults() {
  document.querySelector("thead").replaceChildren(element("tr", "", ...shown.columns.map((name) => element("th", "", name))));
  const buttons = DOWNLOADS[shown.isGraph ? "graph" : "solutions"].map(([name, extension, type]) =>
    Object.assign(element("button", "", name), { onclick: () => download(extension, type) }));
  $("downloads").replaceChildren(element("span", "note", "Download"), ...buttons);
  showPage(0);
  $("results").hidden = false;
}

function showPage(page) {
  shown.page = page;
  const total = shown.rows.length, from = page * PAGE_SIZE, to = Math.min(from + PAGE_SIZE, total);
  document.querySelector("tbody").replaceChildren(...shown.rows.slice(from, to).map((row) => element("tr", "", ...row.map(cell))));
  $("range").textContent = total === 0 ? "No rows"
    : `${count(from + 1)}–${count(to)} of ${count(total)}${shown.more ? "; a download has the rest" : ""}`;
  $("previous").disabled = page === 0;
  $("next").disabled = to === total;
}

function planItem(node, totalTime) {
  const share = Object.assign(element("meter", ""), { value: node.time_ns / totalTime || 0, title: "Share of the time" });
  const estimate = `estimated ${count(node.estimate)}`;
  const figures = node.analyzed ? [share, `${rowCount(node.rows)} (${estimate}), ${(node.time_ns / 1e6).toFixed(2)} ms`] : [estimate];
  const item = element("li", "", element("div", "operator",
    element("strong", "", node.operator), element("code", "", node.detail ?? ""), element("div", "note", ...figures)));
  if (node.children) item.append(element("ul", "", ...node.children.map((child) => planItem(child, totalTime))));
  return item;
}

// Warnings, errors and the editor

function showWarnings(warnings) {
  $("warnings").replaceChildren(...warnings.map(({ message }) => element("li", "", element("strong", "", "Warning: "), message)));
}

function showError({ message, line, column = 1 }) {
  $("message").textContent = message;
  $("excerpt").textContent = "";
  $("error").hidden = false;
  const lines = editor.value.split("\n");
  if (!(line <= lines.length)) return;
  const characters = [...lines[line - 1]]; // columns count characters, not UTF-16 units
  const before = characters.slice(0, column - 1).join(""), after = characters.slice(column - 1).join("");
  const lead = before.slice(-80);
  $("excerpt").textContent = `${lead}${after.slice(0, 40)}\n${lead.replace(/[^\t]/gu, " ")}^`;
  const position = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, before.length);
  editor.focus();
  editor.setSelectionRange(position, position + after.match(/^\S*/)[0].length);
  editor.scrollTop = (line - 3) * parseFloat(getComputedStyle(editor).lineHeight);
}

function numberLines() {
  $("lines").textContent = editor.value.split("\n").map((_, i) => i + 1).join("\n");
}

editor.oninput = numberLines;
editor.onscroll = () => { $("lines").scrollTop = editor.scrollTop; };
document.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey || event.target === $("token"))) run();
};
$("run").onclick = run;
$("analyze").onclick = analyze;
$("stop").onclick = () => running?.abort();
$("previous").onclick = () => showPage(shown.page - 1);
$("next").onclick = () => showPage(shown.page + 1);
numberLines();
