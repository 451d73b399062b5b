package server

import "testing"

func TestVersionParameter(t *testing.T) {
	s := newSite(t, Options{}, "")
	const differs, needs12 = `ASK { FILTER("a"@en) }`, `ASK { << ?s ?p ?o >> }`
	s.do("GET", queryPath(differs), "").want(t, 200, "true")
	s.do("GET", queryPath(differs)+"&version=7", "").want(t, 200, "true")
	s.do("GET", queryPath(differs)+"&version=1.2", "").want(t, 200, "false")
	s.do("POST", "/sparql", differs, sendQuery+"; version=1.2").want(t, 200, "false")
	s.do("GET", queryPath(needs12), "").want(t, 200, "false")
	s.do("GET", queryPath(needs12)+"&version=1.1", "").want(t, 400, "not part of SPARQL 1.1")
}

func TestServiceWithTripleTerms(t *testing.T) {
	remote := newSite(t, Options{}, `:a :p "b"@en--rtl {| :source :x |} . _:n :says <<( _:n :p 1 )>> .`)
	s := newSite(t, Options{AllowRemote: []string{remote.URL}}, `:mine :is <<( :a :p "b"@en--rtl )>> .`)
	service := "SERVICE <" + remote.URL + "/sparql> "
	for query, want := range map[string]string{
		`ASK { ` + service + `{ ?s ?p ?o {| :source ?x |} } :mine :is <<( ?s ?p ?o )>> }`: "true",
		`ASK { ` + service + `{ ?r rdf:reifies ?t } :mine :is ?t }`:                       "true",
		`ASK { ` + service + `{ ?n :says ?t } FILTER(sameTerm(?n, SUBJECT(?t))) }`:        "true",
		`ASK { ` + service + `{ ?n :says <<( [] :p 2 )>> } }`:                             "false",
		`ASK { ` + service + `{ :a :p ?o FILTER(?o) } }`:                                  "true",
		`VERSION "1.2" ASK { ` + service + `{ :a :p ?o FILTER(?o) } }`:                    "false",
	} {
		s.do("POST", "/sparql", "PREFIX : <urn:> "+query, sendQuery).want(t, 200, want)
	}
}
