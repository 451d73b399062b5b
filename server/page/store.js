// What the page knows of the store: its settings, prefixes, classes and predicates.

import { call, table } from "./client.js";

export const MAX_NAMES = 1000;

export let about = { allow_update: false, union_default_graph: false, regimes: ["simple"], prefixes: {}, well_known_prefixes: {}, keywords: [] };
let vocabulary = null; // a promise, until the data may have changed

export async function refresh() {
  vocabulary = null;
  about = await (await call("about", { accept: "application/json" })).json();
}

// prefixesWith lists all prefixes, given those that a query declares. Later ones win.
export const prefixesWith = (declared) =>
  new Map([...Object.entries(about.well_known_prefixes), ...Object.entries(about.prefixes), ...declared]);

// inAnyGraph matches a pattern once in each graph, and binds ?graph in the named ones.
export const inAnyGraph = (pattern) => (about.union_default_graph
  ? `{ ${pattern} OPTIONAL { GRAPH ?graph { ${pattern} } } }`
  : `{ ${pattern} } UNION { GRAPH ?graph { ${pattern} } }`);

async function mostUsed(pattern) {
  const everywhere = about.union_default_graph ? pattern : inAnyGraph(pattern);
  const { rows } = await table({
    query: `SELECT ?name (COUNT(*) AS ?n) { ${everywhere} } GROUP BY ?name HAVING isIRI(?name) ORDER BY DESC(?n) ?name LIMIT ${MAX_NAMES}`,
    timeout: "20s",
  });
  return rows.map(([name, uses]) => ({ iri: name.slice(1, -1), uses: Number(uses) }));
}

// A failure is kept too, so that typing does not repeat a query that was too costly.
export function classesAndPredicates() {
  vocabulary ??= Promise.all([mostUsed("?s a ?name"), mostUsed("?s ?name ?o")]).then(([classes, predicates]) => ({ classes, predicates }));
  return vocabulary;
}
