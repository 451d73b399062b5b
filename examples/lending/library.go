package main

import (
	"context"
	_ "embed"
	"errors"
	"math/big"
	"net/url"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

//go:embed catalogue.ttl
var catalogue string

var errOnLoan = errors.New("the book is on loan")

// A book is scanned from a row, whose columns have the names of its fields.
type book struct {
	IRI      rdf.Term   `json:"iri" sparql:"book"`
	Title    string     `json:"title"`
	Price    float64    `json:"price"`
	Due      *time.Time `json:"due,omitempty"` // nil unless it is on loan
	Subjects []string   `json:"subjects,omitempty"`
}

type library struct {
	db   *store.DB
	lend *store.UpdateStmt
}

// newLibrary fills db from the catalogue if it is new.
func newLibrary(ctx context.Context, db *store.DB) (*library, error) {
	filled, err := db.Ask(ctx, `ASK { ?s ?p ?o }`)
	if err == nil && !filled {
		_, err = db.Load(ctx, strings.NewReader(catalogue))
	}
	if err != nil {
		return nil, err
	}
	lend, err := db.PrepareUpdate(`INSERT { ?book :reader ?reader ; :due ?due } WHERE { ?book :title [] }`)
	return &library{db, lend}, err
}

// named binds ?book. Whatever id holds, it cannot change what a query means.
func named(id string) store.Option {
	return store.Bind("book", rdf.IRI("http://example.org/books/"+url.PathEscape(id)))
}

const selectBooks = `SELECT DISTINCT ?book ?title ?price ?due {
	?book :title ?title ; :price ?price
	OPTIONAL { ?book :due ?due }`

// list returns the books on any of the subjects, or all if there are none.
func (l *library) list(ctx context.Context, subjects []string) ([]book, error) {
	if len(subjects) == 0 {
		return store.Collect[book](l.db.Query(ctx, selectBooks+`} ORDER BY ?title`))
	}
	return store.Collect[book](l.db.Query(ctx, selectBooks+`?book :subject ?subject } ORDER BY ?title`, store.Param("subject", subjects)))
}

// get reads one snapshot, so that its two queries agree.
func (l *library) get(ctx context.Context, id string) (b book, _ error) {
	err := l.db.Read(ctx, func(s *store.Snapshot) error {
		err := s.QueryRow(ctx, selectBooks+`}`, named(id)).Scan(&b)
		if err == nil {
			b.Subjects, err = store.Collect[string](s.Query(ctx, `SELECT ?s { ?book :subject ?s } ORDER BY ?s`, named(id)))
		}
		return err
	})
	return b, err
}

// put adds a book or replaces its details, and tells how many facts that changed.
func (l *library) put(ctx context.Context, id, title string, price *big.Rat, subjects []string) (store.UpdateReport, error) {
	return l.db.Exec(ctx, `
		DELETE { ?book ?p ?o } WHERE { ?book ?p ?o FILTER(?p IN (:title, :price, :subject)) } ;
		INSERT { ?book :title ?title ; :price ?price } WHERE {} ;
		INSERT { ?book :subject ?subject } WHERE {}`,
		named(id), store.Param("title", title), store.Param("price", price), store.Param("subject", subjects))
}

// borrow checks and lends in one transaction, so two readers never get one book.
func (l *library) borrow(ctx context.Context, id, reader string) (due time.Time, _ error) {
	err := l.db.Write(ctx, func(tx *store.Tx) error {
		if onLoan, err := tx.Ask(ctx, `ASK { ?book :reader [] }`, named(id)); err != nil {
			return err
		} else if onLoan {
			return errOnLoan
		}
		var period time.Duration
		if err := tx.QueryRow(ctx, `SELECT ?period { :policy :loanPeriod ?period }`).Scan(&period); err != nil {
			return err
		}
		due = time.Now().UTC().Add(period).Truncate(24 * time.Hour)
		return changed(tx.UpdateStmt(l.lend).Exec(ctx, named(id), store.Param("reader", reader), store.Bind("due", rdf.Date(due))))
	})
	return due, err
}

func (l *library) giveBack(ctx context.Context, id string) error {
	return changed(l.db.Exec(ctx, `DELETE WHERE { ?book :reader ?reader ; :due ?due }`, named(id)))
}

// changed turns an update that matched nothing into an error.
func changed(report store.UpdateReport, err error) error {
	if err == nil && report.Added+report.Deleted == 0 {
		return store.ErrNoRows
	}
	return err
}
