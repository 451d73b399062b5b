// A drawing of the triples that CONSTRUCT or DESCRIBE gave.

import { counted, cut, element, shape } from "./dom.js";
import { place } from "./layout.js";
import { descriptionLink, shorten, termNodes } from "./terms.js";

const MAX_TRIPLES = 150;
const MAX_LABEL = 26;
const CHARACTER = 7.3, HEIGHT = 26, MARGIN = 70; // pixels

const isIRI = (term) => term[0] === "<" && term[1] !== "<";

// An IRI with no prefix is known by its end.
function labelOf(term, prefixes) {
  if (!isIRI(term)) return cut(element("span", "", ...termNodes(term, prefixes).slice(0, term[0] === '"' ? 1 : undefined)).textContent, MAX_LABEL);
  const name = shorten(term.slice(1, -1), prefixes);
  return name.length > MAX_LABEL ? `…${name.slice(-MAX_LABEL).toWellFormed()}` : name;
}

// Each use of a literal has a box of its own, and triples between the same nodes share an arrow.
function graphOf(triples, prefixes) {
  const nodes = [], indexes = new Map(), edges = new Map();
  const indexOf = (term) => {
    if (term[0] === '"' || !indexes.has(term)) {
      const label = labelOf(term, prefixes);
      indexes.set(term, nodes.push({ term, label, width: label.length * CHARACTER + 20, height: HEIGHT }) - 1);
    }
    return indexes.get(term);
  };
  for (const [subject, predicate, object] of triples) {
    const from = indexOf(subject), to = indexOf(object), key = `${from} ${to}`;
    if (!edges.has(key)) edges.set(key, { from, to, labels: [] });
    edges.get(key).labels.push(labelOf(predicate, prefixes));
  }
  return { nodes, edges: [...edges.values()].map((edge) => ({ ...edge, bent: edges.has(`${edge.to} ${edge.from}`) })) };
}

// border returns where the line from a node's centre to a point leaves its box.
function border(node, { x, y }) {
  const dx = x - node.x, dy = y - node.y;
  const share = Math.min((node.width / 2 + 2) / Math.abs(dx), (node.height / 2 + 2) / Math.abs(dy), 1);
  return `${node.x + dx * share} ${node.y + dy * share}`;
}

function arrow(a, b, { labels, bent }) {
  let path = `M ${a.x - 12} ${a.y - HEIGHT / 2} c -20 -40 44 -40 24 -2`, middle = { x: a.x, y: a.y - HEIGHT - 24 };
  if (a !== b) {
    const bend = bent ? 22 / Math.hypot(b.x - a.x, b.y - a.y) : 0;
    const aside = (n) => ({ x: (a.x + b.x) / 2 - n * bend * (b.y - a.y), y: (a.y + b.y) / 2 + n * bend * (b.x - a.x) });
    const control = aside(2);
    path = `M ${border(a, control)} Q ${control.x} ${control.y} ${border(b, control)}`;
    middle = aside(1);
  }
  return shape("g", { class: "edge" }, shape("path", { d: path, "marker-end": "url(#head)" }), shape("text", middle, cut(labels.join(", "), 2 * MAX_LABEL)));
}

function box({ term, label, x, y, width, height }) {
  const isLiteral = term[0] === '"';
  const attributes = isIRI(term) ? { class: "node iri", href: descriptionLink(term.slice(1, -1)) } : { class: isLiteral ? "node literal" : "node" };
  return shape(isIRI(term) ? "a" : "g", attributes, shape("title", {}, cut(term, 500)),
    shape("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: isLiteral ? 2 : height / 2 }), shape("text", { x, y }, label));
}

// picture returns the drawing and what there is to say about it.
export function picture(triples, prefixes) {
  if (triples.length === 0) return [element("p", "note", "No triples")];
  const { nodes, edges } = graphOf(triples.slice(0, MAX_TRIPLES), prefixes);
  place(nodes, edges);
  const left = Math.min(...nodes.map((n) => n.x - n.width / 2)) - MARGIN / 2, top = Math.min(...nodes.map((n) => n.y)) - MARGIN;
  const width = Math.max(...nodes.map((n) => n.x + n.width / 2)) + MARGIN / 2 - left, height = Math.max(...nodes.map((n) => n.y)) + MARGIN / 2 - top;
  const head = shape("marker", { id: "head", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, orient: "auto" },
    shape("path", { d: "M 0 0 L 8 4 L 0 8 z" }));
  const drawing = shape("svg", { viewBox: `${left} ${top} ${width} ${height}`, width },
    head, ...edges.map((edge) => arrow(nodes[edge.from], nodes[edge.to], edge)), ...nodes.map(box));
  drawing.style.minWidth = `${width * 0.7}px`; // it scrolls before its text gets too small
  const frame = Object.assign(element("div", "scroll", drawing), { tabIndex: 0, role: "group", ariaLabel: "The triples as a graph" });
  return triples.length > MAX_TRIPLES ? [element("p", "note", `The first ${counted(MAX_TRIPLES, "triple")} are drawn.`), frame] : [frame];
}
