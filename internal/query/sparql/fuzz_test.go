package sparql

import (
	"errors"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

func checkError(t *testing.T, err error) {
	var syntax *errs.SyntaxError
	if errors.As(err, &syntax) && syntax.Line > 0 && syntax.Column > 0 && syntax.Message != "" {
		return
	}
	if limit := new(errs.LimitError); !errors.As(err, &limit) {
		t.Fatalf("error %#v", err)
	}
}

// checkWritten checks that a pattern, written out, can be read back.
func checkWritten(t *testing.T, q *algebra.Query) {
	text := algebra.FormatSelect(q.Pattern, q.Base)
	_, err := ParseQuery(text, Options{})
	if limit := new(errs.LimitError); err != nil && !errors.As(err, &limit) {
		t.Fatalf("%s: %v", text, err)
	}
}

func FuzzQuery(f *testing.F) {
	for _, seed := range []string{
		tenPatterns,
		`BASE <y:/a/> SELECT DISTINCT ?a (GROUP_CONCAT(DISTINCT ?b; SEPARATOR="\n") AS ?c) FROM <g> FROM NAMED :h
		 { ?a :p [ :q (1 -2.5 3e4 true) ], ?b } GROUP BY ?a (STR(?b) AS ?k) HAVING (COUNT(*) > 1) ORDER BY DESC(?c) ?b LIMIT 1 OFFSET 2`,
		`ASK { ?a !(a|^:p)*/(:q|^:r)+ ?b OPTIONAL { _:x :p? 'a'@en FILTER NOT EXISTS { } } MINUS { {} UNION { SELECT * {} } } }`,
		`CONSTRUCT { [] :p """a\u00e9"""^^:t } { GRAPH ?g { BIND(-?a +1 * IF(?b IN (1, 2), BOUND(?c), :f(?d)) AS ?e) } }`,
		`DESCRIBE ?a :b\~%20 { SERVICE SILENT ?s { VALUES (?a ?b) { (UNDEF 1) } FILTER(!REGEX(?a, "x") || ?a <= 1 && ?b != 2) } } VALUES ?a { :a }`,
		`CONSTRUCT WHERE { ?a ?b ?c } # comment`,
		`VERSION "1.2" SELECT * { << ?s a "a"@en--ltr ~ ?r >> :p <<( [] ?p <<( :s :p 1 )>> )>> ~ :r {| :q+ ?o |} {| :q [] |} FILTER(!!?o) }`,
		`CONSTRUCT { ?s :p <<( _:b :p ?o )>> } { VALUES ?t { <<( :s a 1 )>> } BIND(<<( ?s :p ?t )>> AS ?u) FILTER(hasLANG(OBJECT(?u))) }`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if q, err := ParseQuery(text, testOptions); err != nil {
			checkError(t, err)
		} else {
			checkWritten(t, q)
		}
	})
}

func FuzzUpdate(f *testing.F) {
	for _, seed := range []string{
		`PREFIX a: <y:> INSERT DATA { a:s :p (1 [ :q 'x' ]) . GRAPH :g { _:b a <c> } } ; DELETE DATA { :s :p "o"@en }`,
		`WITH :g DELETE { ?s :p ?o } INSERT { GRAPH ?g { [] :p ?o } } USING :a USING NAMED :b WHERE { ?s :p+ ?o FILTER(?o > 1) }`,
		`DELETE WHERE { ?s ?p ?o GRAPH ?g { ?s ?p 1 } } ; LOAD SILENT :d INTO GRAPH :g ; CREATE GRAPH :g`,
		`CLEAR DEFAULT ; DROP SILENT ALL ; ADD :a TO GRAPH :b ; COPY DEFAULT TO :a ; MOVE :a TO DEFAULT ;`,
		`DELETE { ?s :p ?o ~ ?r } INSERT { << ?s :p ?o >> :q 1 } WHERE { ?s :p ?o ~ ?r {| :q 1 |} } ; VERSION '1.2' INSERT DATA { :s :p <<( [] :p 1 )>> }`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		u, err := ParseUpdate(text, testOptions)
		if err != nil {
			checkError(t, err)
			return
		}
		for _, op := range u.Operations {
			if m, ok := op.(*algebra.Modify); ok {
				checkWritten(t, m.Where)
			}
		}
	})
}
