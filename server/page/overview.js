// The store's classes and predicates, each with a query for its uses.

import { $, count, counted, element } from "./dom.js";
import { queryLink } from "./links.js";
import { MAX_NAMES, classesAndPredicates, inAnyGraph, prefixesWith, refresh } from "./store.js";
import { showError } from "./task.js";
import { iriLink } from "./terms.js";

function listing(title, noun, entries, variables, patternOf) {
  const prefixes = prefixesWith([]);
  const row = ({ iri, uses }) => {
    const query = `SELECT ${variables} ?graph\nWHERE { ${inAnyGraph(patternOf(`<${iri}>`))} }\nLIMIT 1000`;
    const share = Object.assign(element("meter", ""), { value: uses / entries[0].uses, ariaHidden: true });
    const link = Object.assign(element("a", "", count(uses)), { href: queryLink(query), title: `List ${counted(uses, noun)}` });
    return element("tr", "", ...[iriLink(iri, prefixes), share, link].map((content) => element("td", "", content)));
  };
  const heading = entries.length < MAX_NAMES ? `${title}: ${count(entries.length)}` : `${title}: the ${count(MAX_NAMES)} most used`;
  return element("div", "", element("h2", "", heading), element("div", "scroll", element("table", "", ...entries.map(row))));
}

$("overview").addEventListener("shown", async () => {
  $("overview").replaceChildren(element("p", "note", "Counting…"));
  try {
    await refresh();
    const { classes, predicates } = await classesAndPredicates();
    $("overview").replaceChildren(
      listing("Classes", "instance", classes, "?instance", (name) => `?instance a ${name}`),
      listing("Predicates", "triple", predicates, "?subject ?object", (name) => `?subject ${name} ?object`));
  } catch (error) {
    $("overview").replaceChildren();
    showError(error);
  }
});
