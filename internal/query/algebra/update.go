package algebra

import "github.com/rdfstore/rdfstore/rdf"

// Update is a whole update request: its operations, in order.
type Update struct {
	Operations []Operation
	Prefixes   map[string]string // as of a Query
	Calls      []CallSite
}

// Operation is an *InsertData, *DeleteData, *Modify, *Load, *Clear, *Create or
// *Transfer. Wherever one names a graph, the zero Term is the default graph.
type Operation interface{ operation() }

// InsertData adds quads. Each blank node label stands for one fresh node, and
// no two of these operations in a request share a label.
type InsertData struct{ Quads []rdf.Quad }

// DeleteData removes quads, which hold no variable and no blank node.
type DeleteData struct{ Quads []rdf.Quad }

// Modify is DELETE/INSERT and DELETE WHERE. It fills the templates with each
// solution of Where, then makes all the deletions, then all the insertions.
// A blank node in Insert is a fresh node for each solution; Delete has none.
// The parser has already put the graph of WITH into the templates.
type Modify struct {
	Delete, Insert []rdf.Quad
	// Where is a Select of the templates' variables. Its Dataset is nil unless
	// the operation has WITH or USING.
	Where *Query
}

// Load reads the document at the IRI Source into a graph.
type Load struct {
	Source string
	Into   rdf.Term
	Silent bool
}

// Clear is CLEAR and, with Drop, DROP.
type Clear struct {
	Target Target
	Graph  rdf.Term // of OneGraph
	Drop   bool
	Silent bool
}

// Target says which graphs a Clear applies to.
type Target uint8

// The targets.
const (
	OneGraph    Target = iota // GRAPH iri, or DEFAULT
	NamedGraphs               // NAMED
	AllGraphs                 // ALL
)

// Create makes an empty named graph.
type Create struct {
	Graph  rdf.Term
	Silent bool
}

// Transfer is ADD, COPY or MOVE: it puts the triples of From into To.
type Transfer struct {
	From, To   rdf.Term
	ClearTo    bool // first, for COPY and MOVE
	DropSource bool // afterwards, for MOVE
	Silent     bool
}

func (*InsertData) operation() {}
func (*DeleteData) operation() {}
func (*Modify) operation()     {}
func (*Load) operation()       {}
func (*Clear) operation()      {}
func (*Create) operation()     {}
func (*Transfer) operation()   {}
