package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

func (f *regimeFlags) registerImports(cmd *cobra.Command) {
	cmd.Flags().Func("import", "read the ontology that owl:imports names from a file, as `IRI=FILE`; repeatable", func(text string) error {
		cut := strings.LastIndexByte(text, '=') // the IRI may have a query
		if cut < 0 {
			return errors.New("expected IRI=FILE")
		}
		var iri iriFlag
		err := iri.Set(text[:cut])
		f.imports = append(f.imports, [2]string{iri.term.Value(), text[cut+1:]})
		return err
	})
	require(cmd, func() error {
		if f.regime != store.OWLDL && len(f.imports) > 0 {
			return errors.New("--import needs --entailment owl-dl")
		}
		return nil
	})
}

// ontologyOptions reads the imports, the first time, and shows progress on a terminal.
func (f *regimeFlags) ontologyOptions(ctx context.Context) ([]store.Option, error) {
	for _, mapping := range f.imports[len(f.imported):] {
		ontology, err := readImport(ctx, mapping[0], mapping[1])
		if err != nil {
			return nil, err
		}
		f.imported = append(f.imported, store.Import(mapping[0], ontology))
	}
	options := slices.Clone(f.imported)
	if f.showsProgress() {
		options = append(options, store.OnReasoning(reasoningLine.show))
	}
	return options, nil
}

func (f *regimeFlags) showsProgress() bool { return f.regime == store.OWLDL && isTerminal(os.Stderr) }

func readImport(ctx context.Context, iri, path string) (ontology rdf.Graph, _ error) {
	for q, err := range rdfio.ReadFile(ctx, path, rdfio.ReadOptions{Base: iri, OnWarning: warn}) {
		if err != nil {
			return nil, fmt.Errorf("--import: %w", err)
		}
		ontology = append(ontology, q.Triple())
	}
	return ontology, nil
}

func warnAtOnce() store.Option {
	return store.OnWarning(func(w store.Warning) { warn(w.Message) })
}

// reasoningLine is the line of progress on standard error. Whatever writes next erases it.
var reasoningLine statusLine

type statusLine struct {
	mu           sync.Mutex
	began, drawn time.Time
	width        int
}

func (s *statusLine) show(p store.ReasoningProgress) {
	text := p.Step
	if p.Total > 0 {
		text += fmt.Sprintf(" %d of %d", p.Done, p.Total)
	} else if p.Done > 0 {
		text += fmt.Sprint(" ", p.Done)
	}
	s.draw(text)
}

func (s *statusLine) draw(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.began.IsZero() {
		s.began, s.drawn = time.Now(), time.Now()
	}
	if time.Since(s.drawn) < redrawAfter {
		return
	}
	text += fmt.Sprintf(" (%s)", time.Since(s.began).Round(time.Second))
	fmt.Fprintf(os.Stderr, "\r%-*s", s.width, text)
	s.drawn, s.width = time.Now(), max(s.width, len(text))
}

func (s *statusLine) clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.width > 0 {
		fmt.Fprintf(os.Stderr, "\r%*s\r", s.width, "")
		s.width = 0
	}
}
