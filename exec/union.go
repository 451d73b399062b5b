package exec

import "github.com/rdfstore/rdfstore/internal/query/plan"

// union runs each branch in turn on each input batch.
type union struct {
	*query
	input    operator
	branches []branch
	in       *batch
	at       int
}

type branch struct {
	body
	out projection
}

func (b builder) newUnion(n *plan.Union) operator {
	u := &union{query: b.query, input: b.build(n.Input), branches: make([]branch, len(n.Branches))}
	for i, body := range n.Branches {
		u.branches[i] = branch{b.newBody(body, n.Input), project(body, n.Out)}
	}
	return u
}

func (u *union) next() *batch {
	for !u.halted() {
		if u.in != nil {
			current := &u.branches[u.at]
			if b := current.next(); b != nil {
				return current.out.of(b)
			}
			u.at++
		}
		if u.in == nil || u.at == len(u.branches) {
			if u.in, u.at = u.input.next(), 0; u.in == nil {
				return nil
			}
		}
		u.branches[u.at].start(u.in)
	}
	return nil
}

func (u *union) reset() {
	u.in = nil
	u.input.reset()
}
