package server

import (
	"flag"
	"fmt"
	"net/http"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

var soak = flag.Duration("soak", time.Second, "how long TestReadersAndAWriter runs")

const accounts = 100

// TestReadersAndAWriter has a writer move units between accounts, so that any
// answer that is not from one snapshot has the wrong total.
func TestReadersAndAWriter(t *testing.T) {
	db, err := store.Open(t.TempDir())
	check(t, err)
	defer func() { check(t, db.Close()) }()
	_, err = db.Load(t.Context(), strings.NewReader("@prefix : <urn:> .\n"+numbers(accounts)))
	check(t, err)
	s := serve(t, db, newHandler(t, db, Options{AllowUpdate: true}))
	s.Client().Transport.(*http.Transport).MaxIdleConnsPerHost = 65

	idle := runtime.NumGoroutine()
	s.exercise(*soak / 4)
	warm := s.settle(idle)
	s.exercise(*soak)
	after := s.settle(idle)
	t.Logf("heap %d KiB after warming up, %d KiB at the end", warm>>10, after>>10)
	if after > warm+16<<20 {
		t.Error("the heap has grown")
	}
}

func (s *site) exercise(length time.Duration) {
	end := time.Now().Add(length)
	var group sync.WaitGroup
	var reads, writes, refused atomic.Int64
	repeat := func(count *atomic.Int64, request func(i int) (a answer, right bool)) {
		group.Go(func() {
			for ok := true; ok && time.Now().Before(end); {
				a, right := request(int(count.Add(1)))
				if a.status == http.StatusServiceUnavailable && strings.Contains(a.body, "concurrency limit") {
					refused.Add(1)
				} else if ok = right && a.err == nil; !ok {
					s.t.Errorf("got %d %.200q, %v", a.status, a.body, a.err)
				}
			}
		})
	}
	repeat(&writes, s.transfer)
	for range 64 {
		repeat(&reads, s.audit)
	}
	group.Wait()
	s.t.Logf("%d reads, %d writes, %d refused", reads.Load(), writes.Load(), refused.Load())
}

func (s *site) transfer(i int) (answer, bool) {
	a := s.do("POST", "/sparql", fmt.Sprintf(`PREFIX : <urn:>
		DELETE { :s%[1]d :n ?a . :s%[2]d :n ?b } INSERT { :s%[1]d :n ?less . :s%[2]d :n ?more }
		WHERE { :s%[1]d :n ?a . :s%[2]d :n ?b BIND(?a - 3 AS ?less) BIND(?b + 3 AS ?more) }`,
		i%accounts, (i+1+i%7)%accounts), sendUpdate)
	return a, a.status == http.StatusNoContent
}

func (s *site) audit(i int) (answer, bool) {
	const total = accounts * (accounts - 1) / 2
	switch i % 3 {
	case 0:
		a := s.do("GET", queryPath("SELECT (SUM(?n) AS ?t) (COUNT(*) AS ?c) { ?s <urn:n> ?n }"), "", acceptTSV)
		return a, a.body == fmt.Sprintf("?t\t?c\n%d\t%d\n", total, accounts)
	case 1: // a new text each time, which no cache may keep for ever
		a := s.do("POST", "/sparql", fmt.Sprintf("SELECT (%d AS ?i) { <urn:s%d> <urn:n> ?n }", i, i%accounts), sendQuery, acceptTSV)
		return a, a.body == fmt.Sprintf("?i\n%d\n", i)
	}
	a := s.do("GET", "/store?default", "", "Accept: application/n-triples")
	sum, lines := 0, 0
	for line := range strings.Lines(a.body) {
		var n int
		_, number, _ := strings.Cut(line, `"`)
		if _, err := fmt.Sscanf(number, "%d", &n); err == nil {
			sum, lines = sum+n, lines+1
		}
	}
	return a, sum == total && lines == accounts
}

// settle waits until only the goroutines of an idle server are left, and returns
// the size of the heap.
func (s *site) settle(idle int) uint64 {
	s.Client().CloseIdleConnections()
	for tries := 0; runtime.NumGoroutine() > idle; tries++ {
		if tries == 3000 {
			s.t.Fatalf("%d goroutines, and %d before", runtime.NumGoroutine(), idle)
		}
		s.Client().CloseIdleConnections()
		time.Sleep(10 * time.Millisecond)
	}
	runtime.GC()
	runtime.GC() // pools take two
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return memory.HeapAlloc
}
