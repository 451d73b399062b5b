package w3c

import "testing"

// OWLDir is Dir for the OWL Working Group's tests: OWL_TESTS.
func OWLDir(t testing.TB) string {
	t.Helper()
	return locate(t, "OWL_TESTS", "suites/owl2", "a folder that holds the OWL 2 test cases as all.rdf")
}
