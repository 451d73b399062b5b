package regime

import (
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/rdf"
)

// listRules are the rules of OWL 2 RL that read an RDF list.
func listRules() []Rule {
	return slices.Concat(walkRules(), disjointRules(), differentRules(), []Rule{
		rule("?c owl:intersectionOf ?l | ?l $member ?d => ?c rdfs:subClassOf ?d"), // scm-int
		rule("?c owl:unionOf ?l | ?l $member ?d => ?d rdfs:subClassOf ?c"),        // scm-uni
		rule("?c owl:oneOf ?l | ?l $member ?x => ?x a ?c"),                        // cls-oo

		rule("?c owl:intersectionOf ?l | => ?x a ?c").overList("?l", inAll),                         // cls-int1
		rule("?p owl:propertyChainAxiom ?l | => ?x ?p ?y").overList("?l", chain),                    // prp-spo2
		rule("?c owl:hasKey ?l | => ?x owl:sameAs ?y").overList("?l", sameKey).distinct("?x", "?y"), // prp-key
	})
}

// walkRules find the members of the lists that axioms use, and leave lists that
// are mere data alone. A list that does not reach rdf:nil has no members.
func walkRules() []Rule {
	return []Rule{
		rule("?c owl:intersectionOf ?l => ?l $cell ?l"),
		rule("?c owl:unionOf ?l => ?l $cell ?l"),
		rule("?c owl:oneOf ?l => ?l $cell ?l"),
		rule("?c owl:members ?l => ?l $cell ?l"),
		rule("?c owl:distinctMembers ?l => ?l $cell ?l"),
		rule("?l $cell ?c, ?c rdf:first ?m, ?c rdf:rest ?n => ?l $cell ?n"),
		rule("?l $cell rdf:nil => rdf:nil $ends rdf:nil"),
		rule("?n $ends rdf:nil, ?c rdf:rest ?n, ?l $cell ?c, ?c rdf:first ?m => ?c $ends rdf:nil"),
		rule("?l $cell ?c, ?c $ends rdf:nil, ?c rdf:first ?m => ?l $member ?m"),
	}
}

// disjointRules pair each member of a list with those after it.
func disjointRules() []Rule {
	pairs := func(class, helper string) []Rule {
		const tail = ", ?x owl:members ?l | ?l $cell ?c, ?c rdf:rest ?n"
		return []Rule{
			rule("?x a " + class + tail + " => ?n $cell ?n"),
			rule("?x a " + class + tail + ", ?c rdf:first ?a, ?n $member ?b => ?a " + helper + " ?b"),
		}
	}
	return slices.Concat(pairs("owl:AllDisjointClasses", "$disjointClass"), pairs("owl:AllDisjointProperties", "$disjointProperty"), []Rule{
		constraint("something is in two disjoint classes (cax-adc)", "?c $disjointClass ?d | ?x a ?c, ?x a ?d"),
		constraint("disjoint properties link the same pair (prp-adp)", "?p $disjointProperty ?q | ?x ?p ?y, ?x ?q ?y"),
	})
}

// differentRules check owl:AllDifferent. Its lists are too long to pair up, so they
// start from two cells with the same member, and see if one follows the other.
func differentRules() []Rule {
	return []Rule{
		rule("?x a owl:AllDifferent, ?x owl:members ?l => ?l $different ?l"),
		rule("?x a owl:AllDifferent, ?x owl:distinctMembers ?l => ?l $different ?l"),
		rule("?l $different ?l, ?l $cell ?c, ?c rdf:first ?a => ?c $holds ?a"),
		rule("?c $holds ?a, ?a owl:sameAs ?b, ?d $holds ?b => ?c $twin ?d").distinct("?c", "?d"),
		rule("?l $different ?l | ?c $twin ?d, ?l $cell ?c, ?l $cell ?d, ?c rdf:rest ?n => ?n $cell ?n"),
		constraint("two members of an owl:AllDifferent are the same (eq-diff2, eq-diff3)",
			"?x $twin ?d, ?x rdf:rest ?n, ?n $cell ?d, ?d $ends rdf:nil"),
	}
}

func inAll(classes []rdf.Term) (body []rdf.Triple) {
	for _, c := range classes {
		body = append(body, rdf.Triple{rdf.Var("x"), rdfType, c})
	}
	return body
}

func chain(properties []rdf.Term) (body []rdf.Triple) {
	from := rdf.Var("x")
	for i, p := range properties {
		to := rdf.Var("y")
		if i < len(properties)-1 {
			to = rdf.Var("step" + strconv.Itoa(i))
		}
		body = append(body, rdf.Triple{from, p, to})
		from = to
	}
	return body
}

func sameKey(properties []rdf.Term) []rdf.Triple {
	body := triples("?x a ?c, ?y a ?c")
	for i, p := range properties {
		value := rdf.Var("value" + strconv.Itoa(i))
		body = append(body, rdf.Triple{rdf.Var("x"), p, value}, rdf.Triple{rdf.Var("y"), p, value})
	}
	return body
}
