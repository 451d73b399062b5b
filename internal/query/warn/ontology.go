package warn

import "strings"

const codeOntology = "ontology"

// Ontology adds what the regime owl-dl has left out of the data, or assumed of it.
// A list of triples is joined into the one line.
func (r *Report) Ontology(messages []string) {
	for _, message := range messages {
		r.addf(codeOntology, "%s", strings.ReplaceAll(message, "\n  ", " "))
	}
}
