package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

func formatsCommand() *cobra.Command {
	var s suite
	return s.register(&cobra.Command{
		Use:     "formats [WORKLOAD]",
		Short:   "Time the load of the same data as N-Triples, Turtle and .nt.zst",
		Example: "  go run ./bench formats $RDF_BENCH/watdiv",
	}, s.formats)
}

func (s *suite) formats(ctx context.Context) error {
	at := slices.IndexFunc(s.data, func(file string) bool { return strings.HasSuffix(file, ".nt") })
	if at < 0 {
		return errors.New("the workload has no N-Triples file")
	}
	plain, turtle, packed := s.data[at], s.path("converted.ttl"), s.path("packed.nt.zst")
	s.say("converting %s", plain)
	if err := errors.Join(
		writeOnce(turtle, func(w io.Writer) error { return writeTurtle(ctx, w, plain) }),
		writeOnce(packed, func(w io.Writer) error { return pack(w, plain) }),
	); err != nil {
		return err
	}
	defer os.RemoveAll(s.path("copy"))
	t := newLoadTable("format", "file", "time against N-Triples")
	var first loaded
	for i, file := range []string{plain, turtle, packed} {
		l, err := s.loadFiles(ctx, "copy", []string{file})
		if err != nil {
			return err
		}
		if i == 0 {
			first = l
		} else if l.Triples != first.Triples {
			return fmt.Errorf("%s gave %d triples, not %d", file, l.Triples, first.Triples)
		}
		bytes, err := folderSize(file)
		if err != nil {
			return err
		}
		t.add(l.cells([]string{"N-Triples", "Turtle", "N-Triples, zstd"}[i], size(bytes), ratio(l.Time, first.Time))...)
	}
	t.print(s.out, "Load by format")
	return nil
}

func pack(w io.Writer, path string) error {
	z, err := zstd.NewWriter(w)
	if err != nil {
		return err
	}
	return errors.Join(readInto(z, path), z.Close())
}

func writeTurtle(ctx context.Context, out io.Writer, path string) error {
	prefixes, err := commonNamespaces(ctx, path)
	if err != nil {
		return err
	}
	w, err := rdfio.NewWriter(out, rdfio.Turtle, rdfio.WriteOptions{Prefixes: prefixes})
	if err != nil {
		return err
	}
	for q, err := range rdfio.ReadFile(ctx, path, rdfio.ReadOptions{}) {
		if err == nil {
			err = w.Write(q)
		}
		if err != nil {
			return err
		}
	}
	return w.Close()
}

// commonNamespaces names the most used namespaces at the start of a file, so
// that the Turtle has prefixed names as real Turtle does.
func commonNamespaces(ctx context.Context, path string) (map[string]string, error) {
	const sample, most = 200_000, 16
	uses, seen := map[string]int{}, 0
	for q, err := range rdfio.ReadFile(ctx, path, rdfio.ReadOptions{}) {
		if err != nil {
			return nil, err
		}
		for _, t := range q.Triple() {
			if iri := t.Value(); t.Kind() == rdf.KindIRI {
				uses[iri[:strings.LastIndexAny(iri, "/#:")+1]]++
			}
		}
		if seen++; seen == sample {
			break
		}
	}
	namespaces := slices.Sorted(maps.Keys(uses))
	slices.SortStableFunc(namespaces, func(a, b string) int { return uses[b] - uses[a] })
	prefixes := map[string]string{}
	for i, namespace := range namespaces[:min(most, len(namespaces))] {
		prefixes[fmt.Sprint("ns", i)] = namespace
	}
	return prefixes, nil
}
