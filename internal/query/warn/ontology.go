package warn

const codeOntology = "ontology"

// Ontology adds what the regime owl-dl has left out of the data, or assumed of it.
func (r *Report) Ontology(messages []string) {
	for _, message := range messages {
		r.addf(codeOntology, "%s", message)
	}
}
