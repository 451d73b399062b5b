package store_test

import (
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

func TestWarningsAboutTripleTerms(t *testing.T) {
	db := openWith(t, `@prefix : <urn:x:> . :a :born 1815 {| :source "a"@en--ltr |} .`)
	for query, want := range map[string][]string{
		`SELECT * { << ?s :born ?y >> :source ?x }`:               nil,
		`CONSTRUCT { :a :b <<( ?s :p ?y )>> } { ?s :born ?y }`:    nil,
		`SELECT * { <<( ?s :born ?y )>> :source ?x }`:             {"triple-term-subject: ~ write << ?s :born ?y >>"},
		`CONSTRUCT { :a :b <<( ?y :p ?s )>> } { ?s :born ?y }`:    {"expression-error: ~ CONSTRUCT ~ 1 row ~ 1815"},
		`CONSTRUCT { :a :b <<( ?s :p ?year )>> } { ?s :born ?y }`: {"unbound-variable: ~ ?year ~ <<( ?s :p ?year )>>"},
		`SELECT (SUBJECT(?y) AS ?s) { :a :born ?y }`:              {"expression-error: ~ ISTRIPLE(?y)"},
		`VERSION "1.2" SELECT * { [] :source ?x FILTER(?x) }`:     {`filter-error: ~ FILTER(?x) ~ "a"@en--ltr ~ as a condition`},
	} {
		warningsOf(t, db, query, store.Prefix("", "urn:x:")).want(t, query, want...)
	}
}
