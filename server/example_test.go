package server_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"

	"github.com/rdfstore/rdfstore/server"
	"github.com/rdfstore/rdfstore/store"
)

func ExampleNew() {
	db, err := store.OpenMemory()
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	handler, err := server.New(db, server.Options{})
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.Handle("/rdf/", http.StripPrefix("/rdf", handler))

	request := httptest.NewRequest("POST", "/rdf/sparql", strings.NewReader("SELECT (6 * 7 AS ?n) {}"))
	request.Header.Set("Content-Type", "application/sparql-query")
	request.Header.Set("Accept", "text/tab-separated-values")
	response := httptest.NewRecorder()
	mux.ServeHTTP(response, request)
	fmt.Print(response.Body)
	// Output:
	// ?n
	// 42
}

func ExampleServe() {
	options := server.Options{AllowUpdate: true}
	listener, err := server.Listen("127.0.0.1:0", options)
	if err != nil {
		log.Fatal(err)
	}
	db, err := store.OpenMemory()
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	// A real program would use signal.NotifyContext.
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		defer stop()
		response, err := http.Get("http://" + listener.Addr().String() + "/healthz")
		if err != nil {
			log.Fatal(err)
		}
		defer response.Body.Close()
		_, _ = io.Copy(os.Stdout, response.Body)
	}()
	if err := server.Serve(ctx, listener, db, options); err != nil {
		log.Fatal(err)
	}
	// Output: ok
}
