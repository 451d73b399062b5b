package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// answerRemotely runs a query on the server, which also writes its result.
func (f *queryFlags) answerRemotely(ctx context.Context, query request) error {
	o := query.remote
	if err := f.entailment.addTo(ctx, &o); err != nil {
		return err
	}
	graphFormat, _ := f.graphFormat("")
	resultFormat, _ := f.resultFormat("")
	o.Format, o.GraphFormat, o.StableBlanks = string(resultFormat), graphFormat, f.stableBlanks
	o.Spreadsheet, o.Terminal, o.Width = f.spreadsheet, isTerminal(os.Stdout), terminalWidth(os.Stdout)
	if f.explain {
		o.Explain = "plan"
	} else if f.analyze {
		o.Explain = "analyze"
	}
	err := f.db.endpoint.run(ctx, remoteCall{name: "query", options: o, onEvent: f.request.warnings.hear}, stdout)
	if failed, ok := errors.AsType[*remoteError](err); ok && failed.Form != "" {
		if _, err = f.graphFormat(failed.Form); err == nil {
			_, err = f.resultFormat(failed.Form)
		}
		if err == nil { // a server that lacks the format
			return failed
		}
	}
	return err
}

func (w *warnings) hear(e event) {
	if e.Warning != nil {
		*w = append(*w, e.Warning.Message)
	}
}

func (e *endpoint) update(ctx context.Context, update request, w *warnings) error {
	call := remoteCall{name: "update", options: update.remote, changes: true, onEvent: w.hear}
	if call.options.Count = isTerminal(os.Stderr); !call.options.Count {
		return e.run(ctx, call, io.Discard)
	}
	report, err := fetch[store.UpdateReport](ctx, e, call)
	if err == nil {
		noteUpdate(report)
	}
	return err
}

type remoteImport struct {
	IRI     string `json:"iri"`
	Triples string `json:"triples"`
}

// addTo gives a command for a server the regime and the imports.
func (f *regimeFlags) addTo(ctx context.Context, o *commandOptions) error {
	for _, mapping := range f.imports[len(f.sent):] {
		ontology, err := readImport(ctx, mapping[0], mapping[1])
		if err != nil {
			return err
		}
		triples, err := asNTriples(ontology)
		if err != nil {
			return err
		}
		f.sent = append(f.sent, remoteImport{mapping[0], triples})
	}
	o.Entailment, o.Imports, o.Progress = string(f.regime), f.sent, f.showsProgress()
	return nil
}

func asNTriples(graph rdf.Graph) (string, error) {
	var text strings.Builder
	w, err := rdfio.NewWriter(&text, rdfio.NTriples, rdfio.WriteOptions{})
	for i := 0; i < len(graph) && err == nil; i++ {
		err = w.Write(graph[i].In(rdf.Term{}))
	}
	if err == nil {
		err = w.Close()
	}
	return text.String(), err
}

// remoteTarget is the store of a shell that has --endpoint.
type remoteTarget struct{ flags *queryFlags }

func (t remoteTarget) query(ctx context.Context, query request) error {
	return t.flags.answerRemotely(ctx, query)
}

func (t remoteTarget) update(ctx context.Context, update request) error {
	return t.flags.db.endpoint.update(ctx, update, &t.flags.request.warnings)
}

func (t remoteTarget) iris(ctx context.Context, query string) (iris []string, _ error) {
	var table bytes.Buffer
	call := remoteCall{name: "query", options: commandOptions{Text: query, Format: "csv"}, onEvent: func(event) {}}
	if err := t.flags.db.endpoint.run(ctx, call, &table); err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(&table).ReadAll()
	for i := 1; i < len(rows); i++ {
		iris = append(iris, rows[i][0])
	}
	return iris, err
}

func (t remoteTarget) prefixes(ctx context.Context) (map[string]string, error) {
	return t.flags.db.endpoint.Prefixes(ctx)
}

func (remoteTarget) close() error { return nil }
