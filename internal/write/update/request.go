package update

import (
	"context"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/service"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Rows are the solutions of a WHERE clause, with stored blank nodes under their
// stored labels.
type Rows interface {
	Next() bool
	Row() []rdf.Term
	Err() error
	Close() error
}

// Env is what an update needs beyond its transaction.
type Env struct {
	// Select runs a query on the transaction's state as it is now, which later
	// changes do not disturb.
	Select func(context.Context, *algebra.Query) (Rows, error)
	Remote service.Client
	Load   bulk.Options
	// Fetched has the documents for LOAD. If it is nil, Run fetches them.
	Fetched *Fetched
	// LeftOut, if set, hears of each quad that an INSERT template gives and that is
	// not RDF. An unbound variable is still a variable in it.
	LeftOut func(template, filled rdf.Quad)
}

// Run carries out the operations of u in order. After an error the transaction
// must be abandoned.
func (e *Editor) Run(ctx context.Context, u *algebra.Update, env Env) error {
	if env.Fetched == nil && HasLoad(u) {
		var err error
		if env.Fetched, err = Fetch(ctx, u, env.Remote, env.Load); err != nil {
			return err
		}
		defer env.Fetched.Close()
	}
	for _, op := range u.Operations {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := e.operate(ctx, op, env); err != nil {
			return err
		}
	}
	return nil
}

func (e *Editor) operate(ctx context.Context, op algebra.Operation, env Env) error {
	switch op := op.(type) {
	case *algebra.InsertData:
		return e.insertData(op.Quads)
	case *algebra.DeleteData:
		return e.deleteData(op.Quads)
	case *algebra.Modify:
		return e.modify(ctx, op, env)
	case *algebra.Load:
		return e.loadFetched(ctx, op, env)
	case *algebra.Create:
		return silence(op.Silent, e.Create(op.Graph))
	case *algebra.Transfer:
		return silence(op.Silent, e.transfer(ctx, op, env.Load))
	case *algebra.Clear:
		if op.Target == algebra.OneGraph {
			return silence(op.Silent, e.clearOne(op.Graph, op.Drop))
		}
		return e.clearMany(ctx, op)
	}
	return fmt.Errorf("unknown update operation %T", op)
}

// silence applies SILENT, which never hides a failure of the store itself.
func silence(silent bool, err error) error {
	if silent && IsRefusal(err) {
		return nil
	}
	return err
}

func (e *Editor) insertData(quads []rdf.Quad) error {
	var fresh blanks
	for _, q := range quads {
		err := q.Validate()
		var quad ids.Quad
		for i, term := range places(q) {
			if err != nil {
				break
			}
			quad[i], err = e.internWritten(term, term, &fresh, nil)
		}
		if err == nil {
			err = e.txn.Add(storage.Asserted, quad)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *Editor) deleteData(quads []rdf.Quad) error {
	for _, q := range quads {
		if err := e.Delete(q); err != nil {
			return err
		}
	}
	return nil
}
