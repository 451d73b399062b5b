package rewrite

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// maxShapes is the most tables that one is split into.
const maxShapes = 8

// splitTable turns a join with a table that has UNDEF into a union of joins with
// tables that have none, since only a variable that every row binds can be looked up.
// It returns nil if there is no such table.
func (r *rewriter) splitTable(parts []algebra.Pattern) algebra.Pattern {
	for i, part := range parts {
		table, ok := part.(*algebra.Values)
		if !ok || !r.spend(len(parts)+len(table.Rows)*len(table.Vars)) ||
			!slices.ContainsFunc(table.Rows, func(row []rdf.Term) bool { return slices.ContainsFunc(row, rdf.Term.IsZero) }) {
			continue
		}
		others, tables := slices.Concat(parts[:i], parts[i+1:]), byShape(table)
		if tables == nil || !r.anyBinds(others, table.Vars...) || !r.repeatable(&algebra.Join{Parts: parts}, maxCopied/len(tables)) {
			continue
		}
		union := new(algebra.Union)
		for _, t := range tables {
			union.Branches = append(union.Branches, r.withConstants(slices.Insert(slices.Clone(others), i, algebra.Pattern(t))))
		}
		if len(tables) == 1 {
			return union.Branches[0]
		}
		return union
	}
	return nil
}

// byShape returns a table for each set of variables that some row binds, or nil if
// those are too many.
func byShape(table *algebra.Values) (tables []*algebra.Values) {
	for _, row := range table.Rows {
		var vars []algebra.Var
		var values []rdf.Term
		for i, value := range row {
			if !value.IsZero() {
				vars, values = append(vars, table.Vars[i]), append(values, value)
			}
		}
		i := slices.IndexFunc(tables, func(t *algebra.Values) bool { return slices.Equal(t.Vars, vars) })
		if i < 0 {
			if i = len(tables); i == maxShapes {
				return nil
			}
			tables = append(tables, &algebra.Values{Vars: vars})
		}
		tables[i].Rows = append(tables[i].Rows, values)
	}
	return tables
}
