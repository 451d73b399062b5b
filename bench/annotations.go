package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

const (
	triplesPerPerson = 4
	storedPerTriple  = 3 // the triple, its reifier's rdf:reifies, and the annotation
	annotationLoads  = 3
	freshLookups     = 1000
)

// A lookup is a query about one person, who is its first argument, with one answer.
// The second argument is whom that person knows.
type lookup struct{ name, format string }

// The first is what the others are compared with.
var annotationLookups = []lookup{
	{"two plain patterns", `SELECT ?age { ?who :name "Person %[1]d" ; :age ?age }`},
	{"one triple's annotations", "SELECT ?c { << :person%[1]d :knows :person%[2]d >> :confidence ?c }"},
	{"the same, and that it is asserted", "SELECT ?c { :person%[1]d :knows :person%[2]d {| :confidence ?c |} }"},
	{"by subject and predicate", "SELECT ?o ?c { << :person%[1]d :knows ?o >> :confidence ?c }"},
	{"by object", `SELECT ?s ?c { << ?s ?p "Person %[1]d" >> :confidence ?c }`},
}

func annotationsCommand() *cobra.Command {
	var w workspace
	cmd := &cobra.Command{
		Use:     "annotations",
		Short:   "Compare loading and finding annotated triples with plain ones",
		Example: "  go run ./bench annotations --triples 2000000",
		Args:    cobra.NoArgs,
	}
	triples := cmd.Flags().Int("triples", 2_000_000, "how many triples are annotated")
	return w.register(cmd, func(ctx context.Context, _ []string) error {
		people := *triples / triplesPerPerson
		if people < 2*freshLookups {
			return fmt.Errorf("--triples must be at least %d", 2*freshLookups*triplesPerPerson)
		}
		if err := w.compareAnnotatedLoads(ctx, people); err != nil {
			return err
		}
		return withStore(w.path("annotated"), func(db *store.DB) error {
			return w.compareLookups(ctx, inProcess{db, []store.Option{store.Prefix("", graphsNamespace)}}, people)
		})
	})
}

func acquaintance(person, people int) int { return (person*7919 + 1) % people }

func writePeople(out io.Writer, people int, annotated bool) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "@prefix : <%s> .\n", graphsNamespace)
	for i := range people {
		for j, rest := range [triplesPerPerson]string{
			fmt.Sprintf(`:name "Person %d"`, i), fmt.Sprint(":age ", i%90),
			fmt.Sprint(":knows :person", acquaintance(i, people)), fmt.Sprint(":worksAt :firm", i%1000),
		} {
			if fmt.Fprintf(w, ":person%d %s", i, rest); annotated {
				fmt.Fprintf(w, " {| :confidence 0.%02d |}", (i+j*31)%100)
			}
			fmt.Fprintln(w, " .")
		}
	}
	return w.Flush()
}

// compareAnnotatedLoads leaves the annotated store in the workspace.
func (w *workspace) compareAnnotatedLoads(ctx context.Context, people int) error {
	t := newLoadTable("data", "CPU time", "time a triple against plain", "CPU a triple against plain")
	var plain loaded
	for i, name := range []string{"plain", "annotated"} {
		annotated, file := i == 1, w.path(fmt.Sprint(name, people, ".ttl"))
		if err := writeOnce(file, func(out io.Writer) error { return writePeople(out, people, annotated) }); err != nil {
			return err
		}
		var last loaded
		times, cpu := make([]time.Duration, annotationLoads), make([]time.Duration, annotationLoads)
		for run := range times {
			var err error
			if last, err = w.loadFiles(ctx, name, []string{file}); err != nil {
				return err
			}
			times[run], cpu[run] = last.Time, last.CPU
		}
		want := int64(people * triplesPerPerson)
		if annotated {
			want *= storedPerTriple
		}
		if last.Triples != want {
			return fmt.Errorf("the %s store has %d triples, not %d", name, last.Triples, want)
		}
		if last.Time, last.CPU = median(times), median(cpu); !annotated {
			plain = last
		}
		more := time.Duration(want / plain.Triples)
		t.add(last.cells(name, duration(last.CPU), ratio(last.Time, more*plain.Time), ratio(last.CPU, more*plain.CPU))...)
	}
	t.print(w.out, "Loading annotated triples")
	return nil
}

func (w *workspace) compareLookups(ctx context.Context, db inProcess, people int) error {
	t := newTable("lookup", "repeated", "against plain", "new constants", "against plain")
	var plainRepeated, plainFresh time.Duration
	for i, l := range annotationLookups {
		text := func(person int) string { return fmt.Sprintf(l.format, person, acquaintance(person, people)) }
		repeated, err := measure(ctx, db, expectRows(l.name, text(7), 1), store.Simple, w.budget)
		if err != nil {
			return err
		}
		// The first half, about the neighbours of the second, warms the caches.
		times := make([]time.Duration, 2*freshLookups)
		for n := range times {
			var rows []string
			rows, times[n], err = db.rows(ctx, text(n%freshLookups*(people/freshLookups)+n/freshLookups))
			if err == nil && len(rows) != 1 {
				err = errors.New("the answer is not one row")
			}
			if err != nil {
				return fmt.Errorf("%s: %w", l.name, err)
			}
		}
		fresh := median(times[freshLookups:])
		if i == 0 {
			plainRepeated, plainFresh = repeated.time, fresh
		}
		t.add(l.name, duration(repeated.time), ratio(repeated.time, plainRepeated), duration(fresh), ratio(fresh, plainFresh))
	}
	t.print(w.out, "Finding annotations")
	return nil
}
