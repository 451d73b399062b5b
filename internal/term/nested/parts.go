package nested

import "github.com/rdfstore/rdfstore/rdf"

// PartPredicates link a node that stands in for a triple term to its subject,
// predicate and object, for algorithms that know only plain triples. No valid IRI
// has a space, so data cannot mention them. Canonical labels depend on their text.
var PartPredicates = rdf.Triple{rdf.IRI("triple subject"), rdf.IRI("triple predicate"), rdf.IRI("triple object")}
