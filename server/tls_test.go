package server

import (
	"context"
	"net/http/httptest"
	"testing"
)

func TestServeSpeaksTLS(t *testing.T) {
	lender := httptest.NewTLSServer(nil) // of a certificate, and of a client that trusts it
	defer lender.Close()
	options := Options{TLS: lender.TLS}
	listener, err := Listen("127.0.0.1:0", options)
	check(t, err)
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error)
	db := newDB(t, ":a :p 1 .")
	go func() { served <- Serve(ctx, listener, db, options) }()

	path := listener.Addr().String() + queryPath("ASK { ?s ?p 1 }")
	read(lender.Client().Get("https://"+path)).want(t, 200, "true")
	read(lender.Client().Get("http://"+path)).want(t, 400, "HTTPS")
	stop()
	check(t, <-served)
}
