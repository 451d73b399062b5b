// The table of results, its pages and its downloads.

import { NTRIPLES, TSV, sparql } from "./client.js";
import { $, button, count, counted, element } from "./dom.js";
import { picture } from "./picture.js";
import { offerTab, showTab } from "./tabs.js";
import { perform, showWarnings } from "./task.js";
import { termNodes } from "./terms.js";

const PAGE_SIZE = 100;
const DOWNLOADS = {
  solutions: [["CSV", "csv", "text/csv"], ["TSV", "tsv", TSV],
    ["JSON", "srj", "application/sparql-results+json"], ["XML", "srx", "application/sparql-results+xml"]],
  graph: [["Turtle", "ttl", "text/turtle"], ["N-Triples", "nt", NTRIPLES],
    ["JSON-LD", "jsonld", "application/ld+json"], ["RDF/XML", "rdf", "application/rdf+xml"]],
};

let shown = null; // a table from client.js, with its prefixes and page

export function clearResults() {
  $("answer").hidden = $("nothing").hidden = true;
  showWarnings([]);
}

// showResults returns how many rows there are, in words.
export function showResults(table, prefixes, heading = "") {
  shown = { ...table, prefixes };
  $("heading").textContent = heading;
  $("heading").hidden = !heading;
  const buttons = DOWNLOADS[shown.isGraph ? "graph" : "solutions"].map(([name, extension, type]) => button("", () => download(extension, type), name));
  $("downloads").replaceChildren(element("span", "note", "Download"), ...buttons);
  showPage(0);
  $("answer").hidden = false;
  $("nothing").hidden = true;
  offerTab("plan", false);
  offerTab("picture", shown.isGraph);
  showTab($("picture").hidden ? "results" : "picture");
  return (shown.more ? "The first " : "") + counted(shown.rows.length, shown.isGraph ? "triple" : "row");
}

function showPage(page) {
  shown.page = page;
  const total = shown.rows.length, from = page * PAGE_SIZE, to = Math.min(from + PAGE_SIZE, total);
  const row = (terms) => element("tr", "", ...terms.map((term) => element("td", "", ...termNodes(term, shown.prefixes))));
  $("rows").replaceChildren(
    element("thead", "", element("tr", "", ...shown.columns.map((name) => element("th", "", name)))),
    element("tbody", "", ...shown.rows.slice(from, to).map(row)));
  $("range").textContent = total === 0 ? "No rows"
    : `${count(from + 1)}–${count(to)} of ${count(total)}${shown.more ? "; a download has the rest" : ""}`;
  $("previous").disabled = page === 0;
  $("next").disabled = to === total;
}

const download = (extension, type) => perform(async (options) => {
  const response = await sparql({ ...shown.request, spreadsheet: true }, { accept: type, ...options });
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([await response.blob()], { type: "application/octet-stream" }));
  link.download = `result.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  return "Downloaded";
});

$("previous").onclick = () => showPage(shown.page - 1);
$("next").onclick = () => showPage(shown.page + 1);
$("picture").addEventListener("shown", () => $("picture").replaceChildren(...picture(shown.rows, shown.prefixes)));
