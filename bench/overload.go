package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/bench/internal/university"
)

// overloadBenchmark asks a server for far more memory than its budget.
type overloadBenchmark struct {
	workspace
	generator generatorFlags
	clients   int
	length    time.Duration
	total     int64
	cache     int64
	url       string

	mu       sync.Mutex
	outcomes map[string]map[int]int // by kind of client and status, which is 0 if none came
}

// heavyQueries hold much memory: some that can spill, and some that cannot.
var heavyQueries = append(slices.Clone(spillingQueries),
	query{name: "value join", text: "SELECT (COUNT(*) AS ?n) { ?a :title ?x . ?b :email ?y FILTER(LCASE(?x) = LCASE(?y)) }"},
	query{name: "GROUP_CONCAT", text: "SELECT (STRLEN(GROUP_CONCAT(?o)) AS ?n) { ?s :title|:summary|:email ?o } GROUP BY (STRLEN(?o))"},
	query{name: "computed terms", text: "SELECT (COUNT(DISTINCT CONCAT(STR(?s), STR(?p))) AS ?n) { ?s ?p ?o }"},
)

func overloadCommand() *cobra.Command {
	var b overloadBenchmark
	cmd := &cobra.Command{
		Use:     "overload",
		Short:   "Watch a server's memory and its quick queries under heavy and slow clients",
		Example: "  go run ./bench overload --clients 200 --for 1m",
		Args:    cobra.NoArgs,
	}
	b.generator.register(cmd, 10_000_000)
	cmd.Flags().IntVar(&b.clients, "clients", 200, "how many send heavy queries or read slowly, half of each")
	cmd.Flags().DurationVar(&b.length, "for", time.Minute, "how long they go on")
	cmd.Flags().Int64Var(&b.total, "total-memory", 1<<30, "the server's budget, in `bytes`")
	cmd.Flags().Int64Var(&b.cache, "cache", 512<<20, "the server's cache, in `bytes`")
	return b.register(cmd, func(ctx context.Context, _ []string) error { return b.runAll(ctx) })
}

func (b *overloadBenchmark) runAll(ctx context.Context) error {
	dir := b.path("overloaded")
	defer os.RemoveAll(dir)
	_, err := b.loadGenerated(ctx, dir, func(w io.Writer) error {
		_, err := university.Generate(w, b.generator.triples, b.generator.seed)
		return err
	}, "--from", "nt")
	if err != nil {
		return err
	}
	addresses, err := freeAddresses(1)
	if err != nil {
		return err
	}
	server, err := startDaemon(ctx, b.dir, addresses, b.rdfstore, "serve", "--db", dir, "--addr", addresses[0],
		"--total-memory", fmt.Sprint(b.total), "--cache", fmt.Sprint(b.cache), "--log-slow", "0")
	if err != nil {
		return err
	}
	defer server.stop()
	b.url, b.outcomes = "http://"+addresses[0]+"/sparql", make(map[string]map[int]int)

	quick, err := b.press(ctx)
	if err != nil {
		return err
	}
	t := newTable("client", "requests by status")
	for _, kind := range slices.Sorted(maps.Keys(b.outcomes)) {
		t.add(kind, strings.TrimPrefix(fmt.Sprint(b.outcomes[kind]), "map"))
	}
	t.print(b.out, fmt.Sprintf("%d clients for %v", b.clients, b.length))
	used := server.sample()
	t = newTable("peak resident", "of it anonymous", "1.5 × budget + cache", "quick query: median", "slowest")
	t.add(size(used.Resident), size(used.Anonymous), size(b.total*3/2+b.cache), duration(median(quick)), duration(slices.Max(quick)))
	t.print(b.out, "The server")
	return nil
}

// press runs the clients, and returns the times of the quick queries that it asks meanwhile.
func (b *overloadBenchmark) press(ctx context.Context) (quick []time.Duration, _ error) {
	var clients sync.WaitGroup
	defer clients.Wait()
	pressing, stop := context.WithTimeout(ctx, b.length)
	defer stop()
	for i := range b.clients {
		clients.Go(func() {
			for round := 0; pressing.Err() == nil; round++ {
				// No two texts are alike, as with many users.
				q, pause := heavyQueries[i/2%len(heavyQueries)], time.Duration(0)
				if i%2 == 1 {
					q, pause = query{name: "slow reader", text: "SELECT * { ?s ?p ?o }"}, 100*time.Millisecond
				}
				if status, _ := b.ask(pressing, q.name, fmt.Sprintf("%s # %d %d", q.text, i, round), pause); status != http.StatusOK {
					time.Sleep(time.Second) // as Retry-After asks
				}
			}
		})
	}
	for i := 0; pressing.Err() == nil; i++ {
		began := time.Now()
		text := fmt.Sprintf("SELECT * { <http://example.org/university0/department0/academic%d> ?p ?o }", i%10)
		if status, bytes := b.ask(ctx, "quick", text, 0); status == http.StatusOK && bytes < 100 {
			return nil, fmt.Errorf("%s gave only %d bytes", text, bytes)
		}
		quick = append(quick, time.Since(began))
		time.Sleep(100 * time.Millisecond)
	}
	return quick, ctx.Err()
}

var overloadClient = &http.Client{Transport: &http.Transport{DisableCompression: true, MaxIdleConnsPerHost: 1000}}

// ask reads an answer, with a pause after each piece of it, and counts the outcome.
func (b *overloadBenchmark) ask(ctx context.Context, kind, text string, pause time.Duration) (status int, bytes int64) {
	target := b.url + "?query=" + url.QueryEscape("PREFIX : <"+university.Namespace+"> "+text)
	request, _ := http.NewRequestWithContext(ctx, http.MethodGet, target, nil) // the URL is our own
	if response, err := overloadClient.Do(request); err == nil {
		for n := int64(1); err == nil && n > 0; time.Sleep(pause) {
			n, err = io.Copy(io.Discard, io.LimitReader(response.Body, 16<<10))
			bytes += n
		}
		if cmp.Or(err, response.Body.Close()) == nil {
			status = response.StatusCode
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.outcomes[kind] == nil {
		b.outcomes[kind] = make(map[int]int)
	}
	b.outcomes[kind][status]++
	return status, bytes
}
