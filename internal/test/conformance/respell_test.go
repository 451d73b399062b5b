package conformance_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

const (
	// maxWorkRatio is how many times the rows of the best spelling another may handle.
	maxWorkRatio = 5
	// leastWork is what a smaller count of rows is taken as. A few rows through one
	// more step are no cliff: the smallest scan that could be one has 300.
	leastWork = 20
)

// work is the rows that all the steps of a plan have yielded.
func work(p *store.Plan) int64 {
	rows := p.Rows
	for _, child := range p.Children {
		rows += work(child)
	}
	return rows
}

// attempt is one spelling of a question, run on one order of loading.
type attempt struct {
	text, answer string
	plan         *store.Plan
}

func try(t *testing.T, db *store.DB, text string) attempt {
	t.Helper()
	stmt, err := db.Prepare(text, prefixed()...)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	plan, err := stmt.Analyze(t.Context())
	must(t, err)
	var rows []string
	for _, row := range query(t, db, text) {
		rows = append(rows, brief(row))
	}
	slices.Sort(rows)
	return attempt{text, strings.Join(rows, ""), plan}
}

// However a question is written, and in whatever order the data came, the answer is
// the same and the work about the same.
func TestSpellingsOfAQuestionCostAlike(t *testing.T) {
	library := newLibrary(rand.New(rand.NewPCG(*firstSeed, 0)))
	stores := []*store.DB{open(t, library.turtle(nil)), open(t, library.turtle(rand.New(rand.NewPCG(*firstSeed, 1))))}
	for _, kind := range slices.Sorted(maps.Keys(respellings)) {
		t.Run(kind, func(t *testing.T) {
			seeds, answered, failures := uint64(cmp.Or(*seedCount, 12)), 0, 0
			for seed := range seeds {
				r := rand.New(rand.NewPCG(*firstSeed, 2+seed))
				var attempts []attempt
				for _, text := range respellings[kind](library.question(r)) {
					for _, db := range stores {
						attempts = append(attempts, try(t, db, text))
					}
				}
				best := slices.MinFunc(attempts, func(a, b attempt) int { return cmp.Compare(work(a.plan), work(b.plan)) })
				worst := slices.MaxFunc(attempts, func(a, b attempt) int { return cmp.Compare(work(a.plan), work(b.plan)) })
				if best.answer != "" {
					answered++
				}
				again := fmt.Sprintf("-seed %d -seeds %d", *firstSeed, seed+1)
				if i := slices.IndexFunc(attempts, func(a attempt) bool { return a.answer != best.answer }); i >= 0 {
					t.Fatalf("%s: the answers differ:\n%s\n%.300s\n%s\n%.300s", again, best.text, best.answer, attempts[i].text, attempts[i].answer)
				}
				if work(worst.plan) > maxWorkRatio*max(work(best.plan), leastWork) {
					t.Errorf("%s: %d rows against %d:\n%s\n%v%s\n%v", again, work(worst.plan), work(best.plan), worst.text, worst.plan, best.text, best.plan)
					if failures++; failures == maxFailures {
						return
					}
				}
			}
			if seeds >= 10 && answered < int(seeds)/2 {
				t.Errorf("only %d of %d questions have an answer", answered, seeds)
			}
		})
	}
}
