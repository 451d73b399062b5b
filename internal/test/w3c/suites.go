package w3c

import (
	"path/filepath"
	"testing"
)

// SuiteDir returns the folder of a suite that is not part of w3c/rdf-tests, such as
// rdf-canon. It lies in RDF_SUITES; see Dir.
func SuiteDir(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(locate(t, "RDF_SUITES", "suites", "a folder that holds "+name+", as docs/conformance.md says"), name)
}
