package server

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// statementOptions are those that a query and an update share.
type statementOptions struct {
	commandLimits
	Text     string              `json:"text"`
	Base     string              `json:"base"`
	SPARQL   string              `json:"sparql"`
	Prefixes map[string]string   `json:"prefixes"`
	Bindings map[string]rdf.Term `json:"bindings"`
	Union    bool                `json:"union_default_graph"`
}

func (c *call) statementSettings(o statementOptions) ([]store.Option, error) {
	options, err := c.limited(o.commandLimits, plan.DefaultMemory)
	options = append(options, store.Base(o.Base), store.SPARQL(o.SPARQL), store.OnWarning(c.warn))
	if o.Union {
		options = append(options, store.UnionDefaultGraph())
	}
	for name, namespace := range o.Prefixes {
		options = append(options, store.Prefix(name, namespace))
	}
	for name, term := range o.Bindings {
		options = append(options, store.Bind(name, term))
	}
	return options, err
}

// regimeOptions are those of the commands that reason.
type regimeOptions struct {
	Entailment string `json:"entailment"`
	Imports    []struct {
		IRI     string `json:"iri"`
		Triples string `json:"triples"` // N-Triples
	} `json:"imports"`
	Progress bool `json:"progress"`
}

func (c *call) regimeSettings(o regimeOptions) (store.Regime, []store.Option, error) {
	regime, err := store.ParseRegime(o.Entailment)
	if err != nil {
		return "", nil, err
	}
	options := []store.Option{store.Entailment(regime)}
	for _, imported := range o.Imports {
		var ontology rdf.Graph
		for quad, err := range rdfio.Read(c.ctx, strings.NewReader(imported.Triples), rdfio.ReadOptions{Format: rdfio.NTriples, Name: imported.IRI}) {
			if err != nil {
				return "", nil, badUpload(err)
			}
			ontology = append(ontology, quad.Triple())
		}
		options = append(options, store.Import(imported.IRI, ontology))
	}
	if o.Progress {
		options = append(options, store.OnReasoning(func(p store.ReasoningProgress) { c.progress(event{Reasoning: &p}, progressGap) }))
	}
	return regime, options, nil
}

type queryOptions struct {
	statementOptions
	regimeOptions
	StableBlanks bool   `json:"stable_blank_nodes"`
	Explain      string `json:"explain"` // "plan" or "analyze"

	// The client need not know the query's form, so it gives a format for either kind.
	Format      string `json:"format"`
	GraphFormat string `json:"graph_format"`
	Spreadsheet bool   `json:"spreadsheet"`
	Terminal    bool   `json:"terminal"`
	Width       int    `json:"width"`
}

// noFormat reports a query of a form for which the client gave no format.
type noFormat store.Form

func (n noFormat) Error() string { return "no format is given that suits " + store.Form(n).String() }
func (n noFormat) Unwrap() error { return rdfio.ErrUnwritable }

func (c *call) query(o queryOptions) error {
	c.track("query", o.Text)
	options, err := c.statementSettings(o.statementOptions)
	if err != nil {
		return err
	}
	_, reasoning, err := c.regimeSettings(o.regimeOptions)
	if err != nil {
		return err
	}
	if options = append(options, reasoning...); o.StableBlanks {
		options = append(options, store.StableBlankNodes())
	}
	return c.run(c.reads, func(ctx context.Context) error {
		statement, err := c.db.Prepare(o.Text, options...)
		switch {
		case err != nil:
			return err
		case o.Explain != "":
			return c.writePlan(ctx, statement, o)
		}
		write, err := c.rowsWriter(statement.Form(), o)
		if err != nil {
			return err
		}
		rows, err := statement.Query(ctx)
		if err != nil {
			return err
		}
		return write(rows)
	})
}

func (c *call) rowsWriter(form store.Form, o queryOptions) (func(*store.Rows) error, error) {
	if format, err := rdfio.ParseFormat(o.GraphFormat); err == nil && form.IsGraph() {
		return func(rows *store.Rows) error {
			return rows.WriteGraph(c.output(format.MediaType()), format, rdfio.WriteOptions{})
		}, nil
	}
	if format, err := rdfio.ParseResultFormat(o.Format); err == nil && !form.IsGraph() {
		options := rdfio.ResultOptions{Spreadsheet: o.Spreadsheet, Terminal: o.Terminal, Width: o.Width}
		return func(rows *store.Rows) error { return rows.Write(c.output(format.MediaType()), format, options) }, nil
	}
	return nil, noFormat(form)
}

func (c *call) writePlan(ctx context.Context, statement *store.Stmt, o queryOptions) error {
	explain := explainers[o.Explain]
	if explain == nil {
		return refuse(http.StatusBadRequest, "explain must be plan or analyze")
	}
	tree, err := explain(statement, ctx)
	switch {
	case err != nil:
		return err
	case o.Format == "json":
		return result(c, tree)
	}
	_, err = io.WriteString(c.output(plainText), tree.String())
	return err
}

type updateOptions struct {
	statementOptions
	Count bool `json:"count"` // the quads added and deleted, which takes time
}

func (c *call) update(o updateOptions) error {
	c.track("update", o.Text)
	options, err := c.statementSettings(o.statementOptions)
	if err != nil {
		return err
	}
	return c.run(c.writes, func(ctx context.Context) error {
		if !o.Count {
			return c.db.Update(ctx, o.Text, options...)
		}
		report, err := c.db.Exec(ctx, o.Text, options...)
		if err != nil {
			return err
		}
		return result(c, map[string]int64{"added": report.Added, "deleted": report.Deleted})
	})
}

type whyOptions struct {
	commandLimits
	regimeOptions
	Triple rdf.Triple `json:"triple"`
	Graphs []rdf.Term `json:"graphs"`
	Union  bool       `json:"union_default_graph"`
}

func (c *call) why(o whyOptions) error {
	c.track("why", o.Triple.In(rdf.Term{}).String())
	options, err := c.limited(o.commandLimits, plan.DefaultMemory)
	if err != nil {
		return err
	}
	_, reasoning, err := c.regimeSettings(o.regimeOptions)
	if err != nil {
		return err
	}
	if options = append(options, reasoning...); o.Union {
		options = append(options, store.UnionDefaultGraph())
	} else if len(o.Graphs) > 0 {
		options = append(options, store.Dataset(o.Graphs, nil))
	}
	return c.run(c.reads, func(ctx context.Context) error {
		causes, err := c.db.Why(ctx, o.Triple, options...)
		if err != nil && !errors.Is(err, store.ErrNotEntailed) {
			return err
		}
		lines := make([]string, len(causes))
		for i, quad := range causes {
			lines[i] = quad.String()
		}
		return result(c, struct {
			Entailed bool     `json:"entailed"`
			Causes   []string `json:"causes"`
		}{err == nil, lines})
	})
}
