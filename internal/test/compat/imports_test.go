package compat

import (
	"go/types"
	"slices"
	"strings"
	"testing"
)

// layers lists packages from the bottom up. None may depend on one in its own
// layer or a higher one, directly or not.
var layers = [][]string{
	{"rdf"},
	{"internal/term/ids"},
	{"internal/query/algebra", "internal/disk/kv"},
	{"internal/query/sparql", "dict", "index", "rdfio"},
	{"internal/query/plan", "internal/write/storage"},
	{"planner", "exec", "internal/write/bulk"},
	{"internal/write/update", "internal/reason"},
	{"store"},
	{"server"},
	{"cmd/rdfstore", "bench"},
}

func TestImportsRunOneWay(t *testing.T) {
	packages, err := listPackages()
	must(t, err)
	for i, layer := range layers {
		for _, name := range layer {
			p, ok := packages[module+name]
			if !ok {
				t.Errorf("there is no package %s", name)
			}
			for _, other := range slices.Concat(layers[i:]...) {
				if slices.Contains(p.Deps, module+other) {
					t.Errorf("%s depends on %s", name, other)
				}
			}
		}
	}
}

func TestImportRules(t *testing.T) {
	packages, err := listPackages()
	must(t, err)
	for path, p := range packages {
		name, ours := strings.CutPrefix(path, module)
		if !ours {
			continue
		}
		for _, imported := range p.Imports {
			if rule := brokenRule(name, packages[imported]); rule != "" {
				t.Errorf("%s imports %s, but %s", name, imported, rule)
			}
		}
	}
}

func brokenRule(importer string, imported listed) string {
	name, ours := strings.CutPrefix(imported.ImportPath, module)
	switch {
	case importer == "rdf" && !imported.Standard:
		return "it uses the standard library only"
	case strings.Contains(name, "dgraph-io/") && importer != "internal/disk/kv":
		return "only internal/disk/kv knows Badger"
	case importer == "cmd/rdfstore" && ours && !slices.Contains(publicPackages, name):
		return "the command uses the public packages only"
	case importer == "server" && slices.Contains(enginePackages, name):
		return "only store drives the engine"
	case importer == "index" && (name == "rdf" || name == "internal/term/termkey"):
		return "the index knows no terms"
	}
	return ""
}

// Another module cannot name an internal type, so it cannot get the engine going.
func TestEngineCannotBeDrivenFromOutside(t *testing.T) {
	for _, name := range enginePackages {
		for _, object := range exported(t, name) {
			if f, ok := object.(*types.Func); ok && !isInternal(f.Type()) {
				t.Errorf("%s.%s takes no internal type", name, f.Name())
			}
		}
	}
}

// isInternal reports whether t is an internal type, or has one among its
// parameters or exported fields.
func isInternal(t types.Type) bool {
	var parts []*types.Var
	switch t := t.Underlying().(type) {
	case *types.Signature:
		parts = slices.Collect(t.Params().Variables())
	case *types.Struct:
		parts = slices.DeleteFunc(slices.Collect(t.Fields()), func(field *types.Var) bool { return !field.Exported() })
	}
	return slices.ContainsFunc(parts, func(part *types.Var) bool {
		return strings.Contains(part.Type().String(), module+"internal/") || isInternal(part.Type())
	})
}
