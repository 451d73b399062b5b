// Lending is a small JSON service that lends out books and keeps its data in an
// embedded store.
//
//	go run ./examples/lending -db library
//
//	curl 'localhost:8080/books?subject=travel&subject=whaling'
//	curl -X PUT localhost:8080/books/emma -d '{"title": "Emma", "price": 7.99, "subjects": ["marriage"]}'
//	curl -X PUT localhost:8080/books/emma/loan -d '{"reader": "card-17"}'
//	curl localhost:8080/books/emma
//	curl -X DELETE localhost:8080/books/emma/loan
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"net/http"
	"os"
	"os/signal"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

func main() {
	dir := flag.String("db", "library", "the store's folder")
	addr := flag.String("addr", "127.0.0.1:8080", "where to listen")
	flag.Parse()
	if err := run(*dir, *addr); err != nil {
		log.Fatal(err)
	}
}

func run(dir, addr string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	db, err := store.Open(dir, store.Defaults(store.Timeout(5*time.Second)))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	lib, err := newLibrary(ctx, db)
	if err != nil {
		return err
	}
	server := &http.Server{Addr: addr, Handler: routes(lib), ReadHeaderTimeout: 10 * time.Second}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	log.Printf("listening on http://%s/books", addr)
	if err := server.ListenAndServe(); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
