package conformance_test

import "testing"

// A path with both ends bound is searched from both, and rows that have an end in
// common share the search from it.
func TestPathsBetweenBoundEndsAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		path := "( " + g.path(g.IntN(3)) + " )" + g.pick("*", "+", "+", "?")
		ends := g.pick("?a ?p ?b .", "?a ?p ?x . ?y ?q ?b .", "?x ?p ?a . ?b ?q ?x .", "?a ?p ?x OPTIONAL { ?x ?q ?b }")
		body := g.pick("?a "+path+" ?b", "?b "+path+" ?a", "?a "+path+" ?a", "?a "+path+" ?unused")
		where := "{ " + ends + " " + g.pick("FILTER EXISTS ", "FILTER NOT EXISTS ", "OPTIONAL ") + "{ " + body + " } }"
		return "SELECT * " + g.pick(where, where, "{ GRAPH ?g "+where+" }")
	}
	forSeeds(t, 80, fruitful(request), underEverySetting(t))
}

// In a larger graph the two searches meet in the middle, and are suspended within a node's edges.
func TestLongPathsBetweenBoundEndsAgreeWithNaive(t *testing.T) {
	request := func(g *generator) string {
		g.data = g.skewedStore()
		path := g.pick(":p+", ":q*", "(:p/:q)+", "(:p|^:q)+", "(:p/:q+)?", "(!:p)+")
		return "SELECT * { :n0 :p ?a . :n1 :q ?b BIND ( EXISTS { ?a " + path + " ?b } AS ?found ) }"
	}
	forSeeds(t, 8, request, underEverySetting(t))
}
