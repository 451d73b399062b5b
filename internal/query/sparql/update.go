package sparql

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

func (p *parser) update() *algebra.Update {
	u := new(algebra.Update)
	for p.prologue(); p.tok.kind != endToken; p.prologue() {
		p.operators, p.patterns = 0, 0
		p.charge(quadBytes)
		u.Operations = append(u.Operations, p.operation())
		if !p.accept(";") && p.tok.kind != endToken {
			p.expected(`";" or the end of the text`)
		}
	}
	u.Prefixes, u.Calls = p.inUse(), p.calls
	return u
}

func (p *parser) atOperation() bool {
	switch p.tok.symbol {
	case "INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE":
		return true
	}
	return false
}

func (p *parser) operation() algebra.Operation {
	if p.is("SELECT") || p.is("ASK") || p.is("CONSTRUCT") || p.is("DESCRIBE") {
		p.failAt(p.tok, "expected an update, but this is a query")
	}
	if !p.atOperation() {
		p.expected("INSERT, DELETE, WITH, LOAD, CLEAR, DROP, CREATE, ADD, COPY or MOVE")
	}
	keyword := p.take().symbol
	switch {
	case keyword == "INSERT" && p.accept("DATA"):
		return &algebra.InsertData{Quads: p.quads(insertDataBlock, rdf.Term{})}
	case keyword == "DELETE" && p.accept("DATA"):
		return &algebra.DeleteData{Quads: p.quads(deleteDataBlock, rdf.Term{})}
	case keyword == "DELETE" && p.accept("WHERE"):
		return p.deleteWhere()
	case keyword == "INSERT" || keyword == "DELETE":
		return p.modify(keyword, rdf.Term{})
	case keyword == "WITH":
		with := p.iri()
		if !p.is("INSERT") && !p.is("DELETE") {
			p.expected("INSERT or DELETE")
		}
		return p.modify(p.take().symbol, with)
	}
	return p.management(keyword, p.accept("SILENT"))
}

// management reads an operation on whole graphs, after its keywords.
func (p *parser) management(keyword string, silent bool) algebra.Operation {
	switch keyword {
	case "LOAD":
		load := &algebra.Load{Source: p.iri().Value(), Silent: silent}
		if p.accept("INTO") {
			load.Into = p.graphRef()
		}
		return load
	case "CREATE":
		return &algebra.Create{Graph: p.graphRef(), Silent: silent}
	case "CLEAR", "DROP":
		target, graph := p.target()
		return &algebra.Clear{Target: target, Graph: graph, Drop: keyword == "DROP", Silent: silent}
	}
	from := p.graphOrDefault()
	p.expect("TO")
	return &algebra.Transfer{From: from, To: p.graphOrDefault(), ClearTo: keyword != "ADD", DropSource: keyword == "MOVE", Silent: silent}
}

func (p *parser) graphRef() rdf.Term {
	p.expect("GRAPH")
	return p.iri()
}

func (p *parser) graphOrDefault() rdf.Term {
	if p.accept("DEFAULT") {
		return rdf.Term{}
	}
	p.accept("GRAPH")
	return p.iri()
}

func (p *parser) target() (algebra.Target, rdf.Term) {
	switch {
	case p.accept("NAMED"):
		return algebra.NamedGraphs, rdf.Term{}
	case p.accept("ALL"):
		return algebra.AllGraphs, rdf.Term{}
	case !p.is("GRAPH") && !p.is("DEFAULT"):
		p.expected("GRAPH, DEFAULT, NAMED or ALL")
	}
	return algebra.OneGraph, p.graphOrDefault()
}

// quads reads triples and GRAPH blocks in braces. Triples outside any GRAPH
// block go into graph.
func (p *parser) quads(kind blockKind, graph rdf.Term) []rdf.Quad {
	var quads []rdf.Quad
	add := func(triples []rdf.Triple, graph rdf.Term) {
		quads = slices.Grow(quads, len(triples))
		for _, t := range triples {
			quads = append(quads, t.In(graph))
		}
	}
	p.beginBlock(kind)
	for p.expect("{"); ; p.accept(".") {
		p.statements()
		add(p.popTriples(0), graph)
		if p.accept("}") {
			return quads
		}
		if !p.accept("GRAPH") {
			p.expected(`a triple, GRAPH or "}"`)
		}
		name := p.varOrIRI()
		add(p.template(), name)
	}
}

// modify reads DELETE/INSERT after its first keyword.
func (p *parser) modify(keyword string, with rdf.Term) algebra.Operation {
	m := new(algebra.Modify)
	if keyword == "DELETE" {
		m.Delete = p.quads(deleteBlock, with)
	}
	if keyword == "INSERT" || p.accept("INSERT") {
		m.Insert = p.quads(templateBlock, with)
	}
	dataset := p.dataset("USING")
	if dataset == nil && !with.IsZero() {
		dataset = &algebra.Dataset{Default: []rdf.Term{with}, AllNamed: true}
	}
	p.expect("WHERE")
	m.Where = p.templateQuery(m, p.group())
	m.Where.Dataset = dataset
	return m
}

func (p *parser) deleteWhere() algebra.Operation {
	m := &algebra.Modify{Delete: p.quads(deleteWhereBlock, rdf.Term{})}
	var where group
	bgps := map[rdf.Term]*algebra.BGP{}
	for _, q := range m.Delete {
		if bgp := bgps[q.Graph]; bgp != nil {
			bgp.Triples = append(bgp.Triples, q.Triple())
			continue
		}
		bgp := &algebra.BGP{Triples: []rdf.Triple{q.Triple()}}
		if bgps[q.Graph] = bgp; q.Graph.IsZero() {
			where.add(bgp)
		} else {
			where.add(&algebra.Graph{Name: q.Graph, Input: bgp})
		}
	}
	m.Where = p.templateQuery(m, where.take())
	return m
}

// templateQuery selects from where the variables of m's templates.
func (p *parser) templateQuery(m *algebra.Modify, where algebra.Pattern) *algebra.Query {
	var vars algebra.Scope
	for _, template := range [][]rdf.Quad{m.Delete, m.Insert} {
		for _, q := range template {
			vars.AddTerms(q.Subject, q.Predicate, q.Object, q.Graph)
		}
	}
	return &algebra.Query{Pattern: &algebra.Project{Input: where, Vars: vars.Vars()}, Vars: vars.Vars(), Base: p.base}
}
