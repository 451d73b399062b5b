package w3c

import (
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// The namespaces that manifests and expected results use.
const (
	MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
	QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
	RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
	UT = "http://www.w3.org/2009/sparql/tests/test-update#"
	SD = "http://www.w3.org/ns/sparql-service-description#"
)

// Test is an entry of a manifest.
type Test struct {
	Node
	Name     string // the manifest's folder and the end of the test's IRI, such as "bind/bind01"
	Type     string // the end of its class's IRI, such as "QueryEvaluationTest"
	Manifest string // the manifest's IRI
}

// Load returns the tests of a manifest and of those that it includes. The
// manifest is named by its path below Dir, with forward slashes.
func Load(t testing.TB, manifest string) []Test {
	t.Helper()
	var tests []Test
	for _, m := range NewGraph(Read(t, Root+manifest)).OfType(MF + "Manifest") {
		for _, included := range members(m, MF+"include") {
			tests = append(tests, Load(t, strings.TrimPrefix(included.Value(), Root))...)
		}
		for _, entry := range members(m, MF+"entries") {
			name := path.Base(path.Dir(manifest)) + "/" + localName(entry)
			tests = append(tests, Test{entry, name, localName(entry.Get(vocab.RDFType)), Root + manifest})
		}
	}
	return tests
}

func members(n Node, predicate string) []Node {
	var all []Node
	for _, list := range n.All(predicate) {
		all = append(all, list.List()...)
	}
	return all
}

func localName(n Node) string { return n.Value()[strings.LastIndexAny(n.Value(), "#/")+1:] }

// Run runs each test as a subtest, which must not be parallel, and logs the
// counts. skip, which may be nil, returns the reason not to run a test, or "".
// Each test that is skipped is logged by name with its reason.
func Run(t *testing.T, tests []Test, skip func(Test) string, run func(*testing.T, Test)) {
	t.Helper()
	if len(tests) == 0 {
		t.Fatal("the manifest lists no tests")
	}
	passed, failed, skipped := 0, 0, map[string]string{}
	for _, test := range tests {
		t.Run(test.Name, func(t *testing.T) {
			reason := "skipped by its runner"
			defer func() {
				switch {
				case t.Failed():
					failed++
				case t.Skipped():
					skipped[test.Name] = reason
				default:
					passed++
				}
			}()
			if skip != nil && skip(test) != "" {
				reason = skip(test)
				t.Skip(reason)
			}
			run(t, test)
		})
	}
	for _, name := range slices.Sorted(maps.Keys(skipped)) {
		t.Logf("skipped %s: %s", name, skipped[name])
	}
	t.Logf("W3C %s: %d passed, %d failed, %d skipped, of %d", t.Name(), passed, failed, len(skipped), len(tests))
}
