package warn

import (
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// read is a use of a variable's value.
type read struct {
	name   algebra.Var
	by     string   // the keyword of its clause
	triple rdf.Quad // if it is in a template
	// tolerant marks a place where a variable is left unbound on purpose, as in
	// IF(?ok, ?x, ?nothing).
	tolerant bool
	early    bool // no AS had named the variable yet
}

// read notes r if v is out of scope, once for each variable.
func (in *inspector) read(v algebra.Var, r read, around *surroundings) {
	if v.Hidden() || around.has(v) || len(in.unbound) == maxFindings {
		return
	}
	r.name, r.early = v, in.definitions[v] == nil
	if i := slices.IndexFunc(in.unbound, func(other read) bool { return other.name == v }); i < 0 {
		in.unbound = append(in.unbound, r)
	} else if in.unbound[i].tolerant {
		in.unbound[i] = r
	}
}

func (in *inspector) readAll(vars []algebra.Var, by string, around *surroundings) {
	for _, v := range vars {
		in.read(v, read{by: by}, around)
	}
}

func (in *inspector) readTerm(t rdf.Term, r read, scope *algebra.Scope) {
	for leaf := range nested.Leaves(t) {
		if leaf.Kind() == rdf.KindVariable {
			in.read(algebra.Var(leaf.Value()), r, &surroundings{scope: scope})
		}
	}
}

func (in *inspector) template(q rdf.Quad, by string, scope *algebra.Scope) {
	for _, t := range [...]rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph} {
		in.readTerm(t, read{by: by, triple: q}, scope)
	}
}

func (in *inspector) reportUnbound() {
	budget := maxComparisons
	for _, r := range in.unbound {
		if in.labelService && isLabelVariable(r.name) {
			continue
		}
		name, effect := in.variable(r.name), ""
		if !r.triple.Subject.IsZero() {
			effect = ", so the triple " + in.quad(r.triple) + " is left out of " + r.by
		}
		if r.by == "FILTER" && r.early && in.definitions[r.name] != nil {
			in.note(r.name, codeUnbound, "%s is not bound where it is read: this FILTER runs before AS gives it a value; "+
				"use BIND in the same braces, or HAVING for an aggregate", name)
			continue
		}
		if in.bound.Has(r.name) {
			in.note(r.name, codeUnbound, "%s is not bound where it is read%s: %s", name, effect, scopeRule(r.by))
			continue
		}
		switch near, slip := nearest(r.name, in.bound.Vars(), &budget); {
		case r.tolerant && !slip:
		case near != "":
			in.note(r.name, codeUnbound, "nothing binds %s%s; did you mean %s?", name, effect, in.variable(near))
		default:
			in.note(r.name, codeUnbound, "nothing binds %s%s%s", name, effect, in.boundNames())
		}
	}
}

func scopeRule(clause string) string {
	const hidden = "a subquery passes on only what it selects, and MINUS and EXISTS pass on nothing"
	switch clause {
	case "FILTER":
		return "a FILTER sees only what is bound inside its own braces, not by a pattern, GRAPH or VALUES outside them; " + hidden
	case "AS":
		return "BIND and AS see only what comes before them in their own braces; " + hidden
	case "HAVING":
		return "HAVING sees the keys of GROUP BY and aggregates, and in SPARQL 1.1 not the names that SELECT gives"
	}
	return hidden
}

// boundNames lists the variables that there are, if they are few.
func (in *inspector) boundNames() string {
	const few = 6
	var names []string
	for _, v := range in.bound.Vars() {
		if v.Hidden() {
			continue
		}
		if names = append(names, in.variable(v)); len(names) > few {
			return ""
		}
	}
	if names == nil {
		return ""
	}
	return "; the variables with values are " + strings.Join(names, " ")
}

// Bounds on the search for a similar name.
const (
	maxComparisons = 20_000
	maxName        = 64
)

// nearest returns the one of names that is most like v, or "" if none is like
// it, and whether it is so close that v is surely a slip.
func nearest(v algebra.Var, names []algebra.Var, budget *int) (near algebra.Var, slip bool) {
	if len(v) > maxName {
		return "", false
	}
	wrong := []rune(strings.ToLower(string(v)))
	least := min(len(wrong), max(2, len(wrong)/2)+1) // too many edits
	for _, name := range names {
		if *budget--; *budget < 0 {
			break
		}
		if name.Hidden() || len(name) > maxName {
			continue
		}
		if d := edits(wrong, []rune(strings.ToLower(string(name)))); d < least {
			near, least = name, d
		}
	}
	return near, near != "" && (least == 0 || least == 1 && len(wrong) > 3)
}

// edits counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func edits(a, b []rune) int {
	var before, last, row [maxName + 1]int
	for j := range len(b) + 1 {
		row[j] = j
	}
	for i := range a {
		before, last, row[0] = last, row, i+1
		for j := range b {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
