package compat

import (
	"fmt"
	"go/types"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const apiRecord = root + "/testdata/api.txt"

func TestPublicAPI(t *testing.T) {
	var api []string
	for _, name := range publicPackages {
		for _, object := range exported(t, name) {
			api = append(api, describe(object)...)
		}
	}
	hidden := regexp.MustCompile(`internal/|\b(` + strings.Join(enginePackages, "|") + `)\.`)
	for _, line := range api {
		if hidden.MatchString(line) {
			t.Errorf("a type that users cannot name is in: %s", line)
		}
	}
	if *rewrite {
		must(t, os.WriteFile(apiRecord, []byte(strings.Join(api, "\n")+"\n"), 0o666))
	}
	text, err := os.ReadFile(apiRecord)
	must(t, err)
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range promised {
		if !slices.Contains(api, line) {
			t.Errorf("promised, but removed or changed: %s", line)
		}
	}
	for _, line := range api {
		if !slices.Contains(promised, line) {
			t.Errorf("new; to promise it for good, run this test with -rewrite: %s", line)
		}
	}
}

// describe returns a line for a declaration, and one for each of its fields and methods.
func describe(object types.Object) []string {
	name := object.Pkg().Name() + "." + object.Name()
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", name, spell(object.Type()), object.Val().ExactString())}
	case *types.Func:
		return []string{"func " + name + strings.TrimPrefix(spell(object.Type()), "func")}
	case *types.Var:
		return []string{"var " + name + " " + spell(object.Type())}
	}
	return append(describeType(name, object.Type()), describeMethods(name, object.Type())...)
}

func describeType(name string, t types.Type) []string {
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		lines := []string{"type " + name + " struct"}
		for i := range underlying.NumFields() {
			if field := underlying.Field(i); field.Exported() {
				lines = append(lines, strings.TrimSpace(fmt.Sprintf("field %s.%s %s %s", name, field.Name(), spell(field.Type()), underlying.Tag(i))))
			}
		}
		return lines
	case *types.Signature:
		if unexported := regexp.MustCompile(`\.[a-z]`); unexported.MatchString(spell(underlying)) {
			return []string{"type " + name + " func"}
		}
	}
	return []string{"type " + name + " " + spell(t.Underlying())}
}

func describeMethods(name string, t types.Type) (lines []string) {
	onValue := types.NewMethodSet(t)
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		method, receiver := selection.Obj(), name
		if onValue.Lookup(method.Pkg(), method.Name()) == nil {
			receiver = "*" + name
		}
		if method.Exported() {
			lines = append(lines, fmt.Sprintf("method (%s) %s%s", receiver, method.Name(), strings.TrimPrefix(spell(method.Type()), "func")))
		}
	}
	return lines
}

// spell writes a type without the names of its parameters, which are free to change.
func spell(t types.Type) string {
	if f, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(t, func(p *types.Package) string { return strings.TrimPrefix(p.Path(), module) })
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var vars []*types.Var
	for v := range tuple.Variables() {
		vars = append(vars, types.NewParam(0, nil, "", v.Type()))
	}
	return types.NewTuple(vars...)
}
