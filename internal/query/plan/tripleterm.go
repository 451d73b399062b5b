package plan

// TripleTerm joins each input row with the triple terms whose parts match Parts, as
// Term. A row that binds Term has it taken apart. For any other the terms are looked up
// in Source.TripleTerms, which may list some that no triple uses.
type TripleTerm struct {
	Step
	Term  Var
	Parts [3]Place
}

// Vars returns the variables of the parts and of the term, with NoVar for a constant.
func (n *TripleTerm) Vars() []Var {
	return []Var{n.Parts[0].Var, n.Parts[1].Var, n.Parts[2].Var, n.Term}
}
