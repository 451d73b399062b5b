package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/server"
	"github.com/rdfstore/rdfstore/store"
)

// The test's own program plays both sides, so that each can be killed.
func TestMain(m *testing.M) {
	switch os.Getenv("ROLE") {
	case "replica":
		main()
	case "server":
		ctx := context.Background()
		listener, err := net.FileListener(os.NewFile(3, "listener"))
		db, openErr := store.Open(os.Args[1])
		if err = errors.Join(err, openErr); err == nil {
			err = errors.Join(db.KeepChanges(ctx, 100), server.Serve(ctx, listener, db, server.Options{AllowUpdate: true}))
		}
		panic(err)
	}
	os.Exit(m.Run())
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// contents lists the quads and graphs of the store in dir, with its blank nodes named.
func contents(t *testing.T, dir string) (lines []string) {
	db, err := store.Open(dir)
	check(t, err)
	defer db.Close()
	check(t, db.Verify(t.Context()))
	for q, err := range db.Quads(t.Context(), rdf.Triple{}) {
		check(t, err)
		lines = append(lines, fmt.Sprint(named(q.Subject, q.Predicate, q.Object).In(q.Graph)))
	}
	graphs, err := db.Graphs(t.Context())
	check(t, err)
	for _, graph := range graphs {
		lines = append(lines, graph.String())
	}
	slices.Sort(lines)
	return lines
}

func TestReplicaEqualsTheStoreAcrossKills(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	check(t, err)
	defer listener.Close()
	socket, err := listener.File() // it stays ours while the server is dead
	if err != nil {
		t.Skipf("a listener cannot be handed on here: %v", err)
	}
	defer socket.Close()
	url, original, copied := "http://"+listener.Addr().String(), t.TempDir(), t.TempDir()
	arguments := map[string][]string{"server": {original}, "replica": {url, copied}}
	running := make(map[string]*exec.Cmd)
	kill := func(role string) {
		if cmd := running[role]; cmd != nil {
			_, _ = cmd.Process.Kill(), cmd.Wait()
		}
	}
	restart := func(role string) {
		kill(role)
		cmd := exec.CommandContext(t.Context(), os.Args[0], arguments[role]...)
		cmd.Env, cmd.ExtraFiles = append(os.Environ(), "ROLE="+role), []*os.File{socket}
		check(t, cmd.Start())
		running[role] = cmd
	}
	post := func(path, mediaType, body string) bool {
		response, err := http.Post(url+path, mediaType, strings.NewReader(body))
		if err != nil {
			return false
		}
		defer response.Body.Close()
		_, _ = io.Copy(io.Discard, response.Body)
		return response.StatusCode < 300
	}
	restart("server")
	restart("replica")

	r := rand.New(rand.NewPCG(1, 0))
	for round := range 12 {
		written := make(chan struct{})
		go func() {
			defer close(written)
			for i := range 15 {
				post("/sparql", "application/sparql-update", fmt.Sprintf(`DELETE WHERE { GRAPH ?g { ?s <urn:p> %d } } ; CLEAR SILENT GRAPH <urn:g%d> ;
					INSERT DATA { GRAPH <urn:g%d> { [] <urn:p> %d, <<( [] <urn:p> "r%d" )>> } }`, (i+3)%7, (round+i)%11, i%9, i%7, round))
			}
			post("/store?default", "text/turtle", strings.Repeat(fmt.Sprintf("[] <urn:loaded> %d .\n", round), 60))
		}()
		time.Sleep(time.Duration(r.IntN(40)) * time.Millisecond)
		restart([]string{"server", "replica"}[round%2])
		<-written
	}
	for !post("/sparql", "application/sparql-update", "INSERT DATA { <urn:last> <urn:p> 1 }") {
		time.Sleep(10 * time.Millisecond)
	}

	// The last request is made here, since the replica never says that it is done.
	kill("replica")
	db, err := store.Open(copied)
	check(t, err)
	for done := false; !done; {
		if done, err = db.Ask(t.Context(), "ASK { <urn:last> ?p ?o }"); !done && err == nil {
			err = follow(t.Context(), db, url)
		}
		check(t, err)
	}
	check(t, db.Close())
	kill("server")
	if got, want := contents(t, copied), contents(t, original); !slices.Equal(got, want) || len(want) < 300 {
		t.Errorf("the replica has %d lines and the store %d", len(got), len(want))
	}
}
