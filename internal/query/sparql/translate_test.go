package sparql

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// sketch writes the operators of p with their inputs in parentheses.
func sketch(p algebra.Pattern) string {
	var parts []string
	for _, in := range algebra.Inputs(p) {
		parts = append(parts, sketch(in))
	}
	switch p := p.(type) {
	case *algebra.BGP:
		for _, t := range p.Triples {
			parts = append(parts, strings.TrimSuffix(t.String(), " ."))
		}
	case *algebra.PathPattern:
		parts = append(parts, fmt.Sprint(p.Subject, " ", algebra.FormatPath(p.Path), " ", p.Object))
	case *algebra.Extend:
		parts = append(parts, string(p.Var))
	case *algebra.Project:
		parts = append(parts, fmt.Sprint(p.Vars))
	case *algebra.Group:
		parts = append(parts, fmt.Sprint(p.Keys))
	case *algebra.Slice:
		parts = append(parts, fmt.Sprint(p.Offset, p.Limit))
	}
	for _, e := range algebra.Exprs(p) {
		parts = append(parts, algebra.FormatExpr(e))
	}
	return reflect.TypeOf(p).Elem().Name() + "(" + strings.Join(parts, ", ") + ")"
}

func TestTranslation(t *testing.T) {
	for text, want := range map[string]string{
		`ASK {}`:                     `BGP()`,
		`ASK { {} { ?a ?b ?c } {} }`: `BGP(?a ?b ?c)`,
		`ASK { _:x :p ?v FILTER(?v < 3) _:x :q ?w FILTER(?w) }`:      `Filter(BGP(?_:x <x:p> ?v, ?_:x <x:q> ?w), ?v < 3 && ?w)`,
		`ASK { _:x :p ?v FILTER EXISTS { ?v :r ?u } _:x :q ?w }`:     `Filter(BGP(?_:x <x:p> ?v, ?_:x <x:q> ?w), EXISTS { ?v <x:r> ?u . })`,
		`ASK { ?a :p ?b OPTIONAL { ?b :q ?c FILTER(?a) } ?c :r ?d }`: `Join(LeftJoin(BGP(?a <x:p> ?b), BGP(?b <x:q> ?c), ?a), BGP(?c <x:r> ?d))`,
		`ASK { OPTIONAL { { ?b :q ?c FILTER(?a) } } }`:               `LeftJoin(BGP(), Filter(BGP(?b <x:q> ?c), ?a))`,
		`ASK { ?a :p ?b MINUS { ?a :q ?c } BIND(1 AS ?c) }`:          `Extend(Minus(BGP(?a <x:p> ?b), BGP(?a <x:q> ?c)), c, 1)`,
		`ASK { {} UNION {} UNION {} }`:                               `Union(BGP(), BGP(), BGP())`,
		`ASK { ?a :p/^:q/:r* ?b }`:                                   `Join(BGP(?a <x:p> ?_:.1, ?_:.2 <x:q> ?_:.1), PathPattern(?_:.2 <x:r>* ?b))`,
		`ASK { ?a !(:p|^:q)|(^:r/:s)? ?b }`:                          `PathPattern(?a (!(<x:p>)|^!(<x:q>))|(^<x:r>/<x:s>)? ?b)`,
		`ASK { ?a :p ?b ;; :q ?c, ?d ; . [ :r ?e ] }`:                `BGP(?a <x:p> ?b, ?a <x:q> ?c, ?a <x:q> ?d, ?_:.1 <x:r> ?e)`,
		`ASK { <a> :b\.c.d "\u00e9\t"@EN-gb. }`:                      `BGP(<x:/a> <x:b.c.d> "é\t"@en-gb)`,
		`\u0041SK { ?\u0061 :caf\u00e9 "\\u0041" }`:                  `BGP(?a <x:café> "\\u0041")`,
		"\ufeffask #c\r{ $a ?b '''x'\ny''' }":                        `BGP(?a ?b "x'\ny")`,
		`ASK { FILTER(?a -1*2 - (3 - ?b) < -?c || ?d NOT IN (1)) }`:  `Filter(BGP(), ?a - 1 * 2 - (3 - ?b) < -?c || !(?d IN (1)))`,
		`ASK { FILTER(isURI(uri(?a))) }`:                             `Filter(BGP(), ISIRI(IRI(?a)))`,

		`SELECT DISTINCT ?b ?b { ?a ?b [] } ORDER BY ?a OFFSET 1 LIMIT 2`: `Slice(Distinct(Project(OrderBy(BGP(?a ?b ?_:.1), ?a), [b])), 1 2)`,
		`SELECT * { ?a ?b [] } OFFSET 1 LIMIT 99999999999999999999`:       `Slice(Project(BGP(?a ?b ?_:.1), [a b]), 1 -1)`,
		`SELECT * { { SELECT ?a { ?a ?b ?c } } } VALUES ?d {}`:            `Project(Join(Project(BGP(?a ?b ?c), [a]), Values()), [a d])`,
		`SELECT (SUM(?c) AS ?c) { ?a ?b ?c } GROUP BY (?a) STR(?b) HAVING(SUM(?c))`: `Project(Extend(Filter(` +
			`Group(Extend(BGP(?a ?b ?c), _:.2, STR(?b)), [a _:.2], ?c), ?_:.1), c, ?_:.1), [c])`,
		`SELECT ?a { ?a ?b ?c } GROUP BY ?a ORDER BY ?b`: `Project(OrderBy(Extend(Group(BGP(?a ?b ?c), [a], ?b), b, ?_:?b), ?b), [a])`,
	} {
		if got := sketch(mustQuery(t, text).Pattern); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestConstructWhereMakesFreshBlanks(t *testing.T) {
	q := mustQuery(t, `CONSTRUCT WHERE { _:b :p ?o }`)
	want := []rdf.Triple{{rdf.Blank("b"), rdf.IRI("x:p"), rdf.Var("o")}}
	if !reflect.DeepEqual(q.Template, want) || sketch(q.Pattern) != `BGP(?_:b <x:p> ?o)` {
		t.Errorf("got %v where %s", q.Template, sketch(q.Pattern))
	}
}

func TestServiceQueryStandsAlone(t *testing.T) {
	q := mustQuery(t, `ASK { SERVICE SILENT :s { [] :p ?_0 OPTIONAL { ?_0 :q+ ?y FILTER(IRI(?y)) } } }`)
	want := `BASE <x:/> SELECT ?_0 ?y WHERE { ?_1 <x:p> ?_0 . OPTIONAL { ?_0 <x:q>+ ?y . FILTER(IRI(?y)) } }`
	if s := q.Pattern.(*algebra.Service); s.Query != want || !s.Silent {
		t.Errorf("got %+v", s)
	}
}

func TestUpdateTranslation(t *testing.T) {
	u, err := ParseUpdate(`WITH :g DELETE { ?s :p ?o } INSERT { GRAPH :h { ?s :p _:b } } WHERE { } ;
		PREFIX n: <y:> MOVE SILENT n:a TO DEFAULT ; DROP NAMED ; LOAD :d INTO GRAPH :g ;`, testOptions)
	if err != nil {
		t.Fatal(err)
	}
	g, p, s, vars := rdf.IRI("x:g"), rdf.IRI("x:p"), rdf.Var("s"), []algebra.Var{"s", "o"}
	want := []algebra.Operation{
		&algebra.Modify{
			Delete: []rdf.Quad{rdf.Triple{s, p, rdf.Var("o")}.In(g)},
			Insert: []rdf.Quad{rdf.Triple{s, p, rdf.Blank("b")}.In(rdf.IRI("x:h"))},
			Where: &algebra.Query{
				Pattern: &algebra.Project{Input: &algebra.BGP{}, Vars: vars}, Vars: vars, Base: "x:/",
				Dataset: &algebra.Dataset{Default: []rdf.Term{g}, AllNamed: true},
			},
		},
		&algebra.Transfer{From: rdf.IRI("y:a"), ClearTo: true, DropSource: true, Silent: true},
		&algebra.Clear{Target: algebra.NamedGraphs, Drop: true},
		&algebra.Load{Source: "x:d", Into: g},
	}
	if !reflect.DeepEqual(u.Operations, want) {
		t.Errorf("got %+v", u.Operations)
	}
}
