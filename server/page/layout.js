// Placing the nodes of a graph, by stress majorization (Gansner, Koren and North):
// each pair is drawn towards a distance in proportion to the edges between them.
// Nothing is random, so a graph always looks the same.

const EDGE = 110; // pixels
const STRETCH = 1.7; // boxes are wider than they are tall
const ROUNDS = 150;
const GAP = 10;

// hops returns the edges on the shortest path between each two nodes. Nodes with no
// path between them count as a little further apart than any that have one.
function hops(size, edges) {
  const neighbours = Array.from({ length: size }, () => []);
  for (const { from, to } of edges) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  let longest = 1;
  const rows = neighbours.map((_, source) => {
    const row = new Array(size).fill(-1), queue = [source];
    row[source] = 0;
    for (const node of queue) {
      for (const next of neighbours[node]) {
        if (row[next] >= 0) continue;
        longest = Math.max(longest, (row[next] = row[node] + 1));
        queue.push(next);
      }
    }
    return row;
  });
  return rows.map((row) => row.map((n) => (n < 0 ? longest + 1 : n)));
}

// separate moves overlapping boxes apart, up and down.
function separate(nodes) {
  for (let round = 0, moved = true; moved && round < ROUNDS; round++) {
    moved = false;
    for (const [i, a] of nodes.entries()) {
      for (const b of nodes.slice(i + 1)) {
        const overlap = (a.height + b.height) / 2 + GAP - Math.abs(a.y - b.y);
        if (overlap < 1 || Math.abs(a.x - b.x) > (a.width + b.width) / 2 + GAP) continue;
        const push = (a.y < b.y ? overlap : -overlap) / 2;
        a.y -= push;
        b.y += push;
        moved = true;
      }
    }
  }
}

// place gives x and y to nodes that have a width and a height. An edge holds the indexes of two.
export function place(nodes, edges) {
  const distances = hops(nodes.length, edges);
  for (const [i, node] of nodes.entries()) { // on a spiral, so that no two coincide
    node.x = EDGE * Math.sqrt(i) * Math.cos(2.4 * i);
    node.y = EDGE * Math.sqrt(i) * Math.sin(2.4 * i);
  }
  const edge = EDGE * Math.max(1, Math.sqrt(nodes.length / 30));
  for (let round = 0; round < ROUNDS && nodes.length > 1; round++) {
    for (const [i, a] of nodes.entries()) {
      let x = 0, y = 0, total = 0;
      for (const [j, b] of nodes.entries()) {
        if (i === j) continue;
        const weight = distances[i][j] ** -2, scale = (edge * distances[i][j]) / (Math.hypot(a.x - b.x, a.y - b.y) || 1);
        x += weight * (b.x + scale * (a.x - b.x));
        y += weight * (b.y + scale * (a.y - b.y));
        total += weight;
      }
      a.x = x / total;
      a.y = y / total;
    }
  }
  const extent = (axis) => Math.max(...nodes.map((node) => node[axis])) - Math.min(...nodes.map((node) => node[axis]));
  const turn = extent("y") > extent("x"); // a screen is wider than it is tall
  for (const node of nodes) [node.x, node.y] = turn ? [node.y * STRETCH, node.x / 1.2] : [node.x * STRETCH, node.y / 1.2];
  separate(nodes);
}
