// Showing terms, which arrive written as in Turtle.

import { cut, element } from "./dom.js";
import { tokenize } from "./tokens.js";

const MAX_CELL = 2000;
const ESCAPES = { t: "\t", n: "\n", '"': '"', "\\": "\\" }; // the others stay visible
const PLAIN_LOCAL = /^(?:[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?)?$/u;

// shorten writes an IRI with the longest namespace that gives a valid name.
export function shorten(iri, prefixes) {
  let best = `<${iri}>`, longest = 0;
  for (const [name, namespace] of prefixes) {
    if (namespace.length >= longest && iri.startsWith(namespace) && PLAIN_LOCAL.test(iri.slice(namespace.length))) {
      best = `${name}:${iri.slice(namespace.length)}`;
      longest = namespace.length;
    }
  }
  return best;
}

// A link leads to this page's description of the IRI, and never to the IRI itself.
export const descriptionLink = (iri) => `#${new URLSearchParams({ describe: iri })}`;

export const iriLink = (iri, prefixes) =>
  Object.assign(element("a", "iri", cut(shorten(iri, prefixes), MAX_CELL)), { href: descriptionLink(iri), title: iri });

// termNodes shows a term. A triple term has several parts.
export function termNodes(term, prefixes) {
  if (term[0] === '"') return literalNodes(term, prefixes);
  if (term[0] !== "<") return [cut(term, MAX_CELL)];
  if (term[1] !== "<") return [iriLink(term.slice(1, -1), prefixes)];
  return Array.from(tokenize(cut(term, MAX_CELL)), ({ kind, text }) => (kind === "iri" ? iriLink(text.slice(1, -1), prefixes) : text));
}

function literalNodes(term, prefixes) {
  const end = term.lastIndexOf('"');
  const text = cut(term.slice(1, end), MAX_CELL).replace(/\\(.)/g, (escape, c) => ESCAPES[c] ?? escape);
  const note = term.slice(end + 1).replace(/^\^\^<(.*)>$/, (_, iri) => `^^${shorten(iri, prefixes)}`);
  return note ? [element("bdi", "", text), element("span", "note", note)] : [text];
}
