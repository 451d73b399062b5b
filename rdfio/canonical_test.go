package rdfio_test

import (
	"bytes"
	"context"
	"crypto/sha512"
	"encoding/json"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

func fileText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestW3CCanonicalForm(t *testing.T) {
	for folder, format := range map[string]rdfio.Format{"rdf-n-triples": rdfio.NTriples, "rdf-n-quads": rdfio.NQuads} {
		t.Run(folder, func(t *testing.T) {
			w3c.Run(t, w3c.Load(t, "rdf/rdf12/"+folder+"/c14n/manifest.ttl"), nil, func(t *testing.T, test w3c.Test) {
				got := writeWith(t, format, rdfio.WriteOptions{Canonical: true}, w3c.Read(t, test.Get(w3c.MF+"action").Value()))
				if want := fileText(t, w3c.Path(t, test.Get(w3c.MF+"result").Value())); got != want {
					t.Errorf("got  %q\nwant %q", got, want)
				}
			})
		})
	}
}

type canonTest struct{ ID, Type, Action, Result, HashAlgorithm string }

func TestW3CRDFC(t *testing.T) {
	dir := filepath.Join(w3c.SuiteDir(t, "rdf-canon"), "tests")
	var manifest struct{ Entries []canonTest }
	if err := json.Unmarshal([]byte(fileText(t, filepath.Join(dir, "manifest.jsonld"))), &manifest); err != nil || len(manifest.Entries) < 86 {
		t.Fatalf("%d tests, %v", len(manifest.Entries), err)
	}
	var tests []w3c.Test
	byName := map[string]canonTest{}
	for _, c := range manifest.Entries {
		tests, byName[c.ID] = append(tests, w3c.Test{Name: c.ID}), c
	}
	w3c.Run(t, tests, nil, func(t *testing.T, test w3c.Test) { byName[test.Name].run(t, dir) })
}

func (c canonTest) run(t *testing.T, dir string) {
	quads, err := readDocument(t, rdfio.NQuads, fileText(t, filepath.Join(dir, c.Action)))
	if err != nil {
		t.Fatal(err)
	}
	var options rdfio.CanonOptions
	if c.HashAlgorithm == "SHA384" {
		options.Hash = sha512.New384
	}
	text, labels, err := rdfio.Canonicalize(t.Context(), quads, options)
	if _, limited := errors.AsType[*rdfio.LimitError](err); limited && c.Type == "rdfc:RDFC10NegativeEvalTest" {
		return
	} else if err != nil || c.Result == "" {
		t.Fatalf("a %s, but got the error %v", c.Type, err)
	}
	want := fileText(t, filepath.Join(dir, c.Result))
	if c.Type != "rdfc:RDFC10MapTest" {
		if string(text) != want {
			t.Errorf("got\n%s\nwant\n%s", text, want)
		}
		return
	}
	gotLabels, wantLabels := map[string]string{}, map[string]string{}
	for node, label := range labels {
		gotLabels[node.Value()] = label
	}
	if err := json.Unmarshal([]byte(want), &wantLabels); err != nil || !maps.Equal(gotLabels, wantLabels) {
		t.Errorf("got %v, want %v (%v)", gotLabels, wantLabels, err)
	}
}

// symmetricDataset is some shapes that are each repeated round a ring of blank
// nodes, so that only the search can tell the nodes apart.
func symmetricDataset(random *rand.Rand) (d rdf.Dataset) {
	size := 2 + random.IntN(4)
	for range 1 + random.IntN(3) {
		depth, offsets := random.IntN(3), []int{random.IntN(size), random.IntN(size), random.IntN(size)}
		for i := range size {
			node := func(offset int) rdf.Term { return rdf.Blank(strconv.Itoa((i + offset) % size)) }
			q := rdf.Quad{Subject: node(0), Predicate: exampleIRI("p"), Object: node(offsets[0])}
			for _, offset := range offsets[1:][:depth] {
				q.Object = rdf.TripleTerm(node(offset), q.Predicate, q.Object)
			}
			d = append(d, q)
		}
	}
	return d
}

func disguised(random *rand.Rand, d rdf.Dataset) (other rdf.Dataset) {
	scope, names := rdf.NewScope(), random.Perm(10)
	rename := func(t rdf.Term) rdf.Term {
		if t.Kind() != rdf.KindBlank {
			return t
		}
		return scope.Blank(strconv.Itoa(names[t.Value()[0]-'0']))
	}
	for _, i := range append(random.Perm(len(d)), 0) {
		other = append(other, rdf.Quad{Subject: rename(d[i].Subject), Predicate: d[i].Predicate, Object: nested.Map(d[i].Object, rename)})
	}
	return other
}

func TestCanonicalFormOfTripleTerms(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		d := symmetricDataset(random)
		want, _, err := rdfio.Canonicalize(t.Context(), d, rdfio.CanonOptions{})
		got, _, otherErr := rdfio.Canonicalize(t.Context(), disguised(random, d), rdfio.CanonOptions{})
		if err != nil || otherErr != nil || !bytes.Equal(got, want) {
			t.Fatalf("seed %d: %v, %v: both\n%s\nand\n%s", seed, err, otherErr, got, want)
		}
		read, err := readDocument(t, rdfio.NQuads, string(got))
		if same, _ := read.Equivalent(t.Context(), d); err != nil || !same {
			t.Fatalf("seed %d: %v: %v became\n%s", seed, err, d, got)
		}
	}
}

func TestCanonicalizeGivesUp(t *testing.T) {
	list, err := readDocument(t, rdfio.Turtle, "<urn:s> <urn:p> ("+strings.Repeat(" 0", 100)+") .")
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err := rdfio.Canonicalize(t.Context(), list, rdfio.CanonOptions{}); err != nil {
		t.Errorf("with the default limit: %v", err)
	}
	_, _, err = rdfio.Canonicalize(t.Context(), list, rdfio.CanonOptions{MaxSteps: 1000})
	if limit, ok := errors.AsType[*rdfio.LimitError](err); !ok || limit.Max != 1000 {
		t.Errorf("with a low limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := rdfio.Canonicalize(ctx, list, rdfio.CanonOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("with a context that has ended: %v", err)
	}
	if _, _, err := rdfio.Canonicalize(t.Context(), rdf.Dataset{{}}, rdfio.CanonOptions{}); !errors.Is(err, rdf.ErrInvalid) {
		t.Errorf("with an empty quad: %v", err)
	}
}
