package plan

// ValueJoin joins each input row with the rows of Build for which BuildKey may
// equal Key. It lets some unequal pairs through, so a Filter follows. Build does
// not depend on the input, runs at most once, and shares no variable with it.
type ValueJoin struct {
	Step
	Build         Node
	Key, BuildKey Expr
	// Direct says that the join is "=" on two variables, and that Build only lists
	// the stored terms that a later step accepts. Where the terms equal to a key can
	// be listed, these may then be yielded without running Build: always for an IRI,
	// a blank node or a tagged string, and for the first DirectStrings other strings.
	// A direct join never pairs NaN with itself.
	Direct        bool
	DirectStrings int
}

// KeyedJoin joins each input row with the rows of Body that have its Keys. Body
// runs once for each batch of the input, seeded with the distinct Keys in it. It
// may group or deduplicate by Keys, and adds Binds, which the input lacks.
type KeyedJoin struct {
	Step
	Body        Node
	Keys, Binds []Var
}

// Shared yields the rows of a subquery that the query has more than once, with
// its columns as Vars. Its input is one empty solution.
type Shared struct {
	Step
	Subquery *Subquery
	Vars     []Var
	First    bool // this is the step that Explain shows the subquery under
}

// Subquery is a chain that runs at most once, however many steps read it.
type Subquery struct {
	Root Node
	Vars []Var
}
