// Replica keeps a store in step with a server, from its change feed alone:
//
//	rdfstore serve --db data --allow-update --feed 1000000
//	go run ./examples/replica http://127.0.0.1:7878 copy
//
// It applies each commit in one transaction, together with the commit's number. So
// either side can be killed at any time. Blank nodes become IRIs under urn:blank:.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// The number of the last commit is kept in a prefix, so that it is no part of the data.
const marker, markerSpace = "replicated", "urn:commit:"

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: replica URL DIR")
	}
	db, err := store.Open(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	for {
		if err := follow(context.Background(), db, os.Args[1]); err != nil {
			log.Print(err)
			time.Sleep(200 * time.Millisecond)
		}
	}
}

// follow applies the commits that one request gives.
func follow(ctx context.Context, db *store.DB, server string) error {
	prefixes, err := db.Prefixes(ctx)
	if err != nil {
		return err
	}
	after, _ := strconv.Atoi(strings.TrimPrefix(prefixes[marker], markerSpace)) // 0 at first
	response, err := http.Get(fmt.Sprintf("%s/changes?after=%d&wait=30", server, after))
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusGone {
		return db.DeletePrefix(ctx, marker) // too far behind: start again
	} else if response.StatusCode != http.StatusOK {
		message, _ := io.ReadAll(response.Body)
		return errors.New(string(message))
	}
	for changes := json.NewDecoder(response.Body); changes.More() && err == nil; {
		err = db.Write(ctx, func(tx *store.Tx) error {
			if after == 0 {
				if err := tx.Update(ctx, "DROP ALL"); err != nil {
					return err
				}
			}
			return applyCommit(tx, changes)
		})
	}
	return err
}

func applyCommit(tx *store.Tx, changes *json.Decoder) (err error) {
	for err == nil {
		var c store.Change
		if err := changes.Decode(&c); err != nil {
			return err
		}
		q := named(c.Quad.Subject, c.Quad.Predicate, c.Quad.Object).In(name(c.Quad.Graph))
		switch c.Op {
		case store.OpAdd:
			err = tx.Add(q)
		case store.OpDelete:
			err = tx.Delete(q)
		case store.OpCreateGraph:
			err = ignore(tx.CreateGraph(q.Graph), store.ErrGraphExists)
		case store.OpDropGraph:
			err = ignore(tx.DropGraph(q.Graph), store.ErrNoGraph)
		case store.OpCommit:
			return tx.SetPrefix(marker, fmt.Sprint(markerSpace, c.Commit))
		}
	}
	return err
}

func named(s, p, o rdf.Term) rdf.Triple { return rdf.Triple{name(s), p, name(o)} }

// name turns a blank node into an IRI. Its label is lasting, but only in the server's store.
func name(t rdf.Term) rdf.Term {
	if t.Kind() == rdf.KindBlank {
		return rdf.IRI("urn:blank:" + t.Value())
	}
	if inner, ok := t.Triple(); ok {
		return rdf.TripleTerm(name(inner[0]), inner[1], name(inner[2]))
	}
	return t
}

func ignore(err, harmless error) error {
	if errors.Is(err, harmless) {
		return nil
	}
	return err
}
