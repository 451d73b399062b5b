package server

import (
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

func TestAbout(t *testing.T) {
	s := newSite(t, Options{Token: "sesame", AllowUpdate: true}, ":a :p 1 .")
	check(t, s.db.EnableRegime(t.Context(), store.RDFS))
	s.do("GET", "/about", "").want(t, 401, "token")
	s.do("GET", "/about", "", "Authorization: Bearer sesame").want(t, 200,
		`{"allow_update":true,"union_default_graph":false,"regimes":["simple","rdfs"],"prefixes":{"":"urn:"},"well_known_prefixes":{`)
}
