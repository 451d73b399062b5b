package ids

// Positions in a Quad.
const (
	S = iota
	P
	O
	G
)

// Quad is a quad of IDs, indexed by S, P, O and G.
type Quad [4]ID

// Parts is the subject, predicate and object of a triple term.
type Parts [3]ID

// In returns p as a quad with g in the place of the graph.
func (p Parts) In(g ID) Quad { return Quad{p[S], p[P], p[O], g} }

// WellFormed reports whether RDF allows a triple with these parts.
func (p Parts) WellFormed() bool {
	return (p[S].IsIRI() || p[S].IsBlank()) && p[P].IsIRI() && p[O] != None
}

// Key is a Quad with its positions arranged as some Order lists them.
type Key [4]ID

// Order is one of the sort orders that the index keeps.
type Order uint8

// The first four orders end in the graph. GSPO holds named graphs only.
const (
	SPO Order = iota
	POS
	OSP
	PSO
	GSPO
	NumOrders
)

var positions = [NumOrders][4]int{
	SPO:  {S, P, O, G},
	POS:  {P, O, S, G},
	OSP:  {O, S, P, G},
	PSO:  {P, S, O, G},
	GSPO: {G, S, P, O},
}

// Positions returns, for each column of o, the position of a Quad that it holds.
func (o Order) Positions() [4]int { return positions[o] }

// Key arranges q in the order o.
func (o Order) Key(q Quad) Key {
	p := &positions[o]
	return Key{q[p[0]], q[p[1]], q[p[2]], q[p[3]]}
}

// Quad undoes Key.
func (o Order) Quad(k Key) (q Quad) {
	for column, position := range positions[o] {
		q[position] = k[column]
	}
	return q
}

func (o Order) String() string { return [NumOrders]string{"SPO", "POS", "OSP", "PSO", "GSPO"}[o] }

// Compare orders two keys of one Order.
func (k *Key) Compare(other *Key) int {
	for i := range k {
		if k[i] != other[i] {
			if k[i] < other[i] {
				return -1
			}
			return 1
		}
	}
	return 0
}
