package conformance_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// fact is a triple or a triple pattern, as text.
type fact [3]string

func (f fact) String() string { return strings.Join(f[:], " ") + " . " }

// library is data in which some links are far more selective than others, so that
// the order of a join matters.
type library struct {
	facts []fact
	about map[string][]fact // by subject and by object
}

func newLibrary(r *rand.Rand) *library {
	l := &library{about: map[string][]fact{}}
	const books, people, towns, topics, loans = 3000, 1500, 300, 300, 4000
	uniform := func(kind string, n int) string { return fmt.Sprint(":", kind, r.IntN(n)) }
	popular := func(kind string, n int) string { return uniform(kind, 1+r.IntN(n)) }
	for i := range books {
		book := fmt.Sprint(":book", i)
		l.add(book, ":title", fmt.Sprintf(`"title %d"`, i))
		l.add(book, ":year", fmt.Sprint(1500+r.IntN(500)))
		l.add(book, ":author", popular("person", people))
		for range 1 + r.IntN(2) {
			l.add(book, ":topic", popular("topic", topics))
		}
	}
	for i := range people {
		person := fmt.Sprint(":person", i)
		l.add(person, ":name", fmt.Sprintf(`"name %d"`, r.IntN(people)))
		l.add(person, ":livesIn", popular("town", towns))
		if r.IntN(2) == 0 {
			l.add(person, ":knows", uniform("person", people))
		}
	}
	for i := range loans {
		l.add(fmt.Sprint(":loan", i), ":of", popular("book", books))
		l.add(fmt.Sprint(":loan", i), ":to", uniform("person", people))
	}
	for i := range towns {
		l.add(fmt.Sprint(":town", i), ":postcode", fmt.Sprint(10000+i))
	}
	return l
}

func (l *library) add(s, p, o string) {
	if f := (fact{s, p, o}); !slices.Contains(l.about[s], f) {
		l.facts, l.about[s], l.about[o] = append(l.facts, f), append(l.about[s], f), append(l.about[o], f)
	}
}

// turtle writes the facts in their own order, or shuffled by r.
func (l *library) turtle(r *rand.Rand) string {
	facts := slices.Clone(l.facts)
	if r != nil {
		r.Shuffle(len(facts), func(i, j int) { facts[i], facts[j] = facts[j], facts[i] })
	}
	var text strings.Builder
	for _, f := range facts {
		text.WriteString(f.String() + "\n")
	}
	return text.String()
}

// question is a chain of triple patterns from a constant, which ?k stands for. Each
// pattern brings in one variable, ?v0 to ?vN, and shares the one before.
type question struct {
	*rand.Rand
	constant string
	chain    []fact
}

// question follows a random walk through the data, so that it has an answer.
func (l *library) question(r *rand.Rand) question {
	for {
		q := question{Rand: r, constant: l.facts[r.IntN(len(l.facts))][2*r.IntN(2)]}
		node, name, last := q.constant, "?k", ""
		for length := 3 + r.IntN(2); len(q.chain) < length; {
			onward := slices.DeleteFunc(slices.Clone(l.about[node]), func(f fact) bool { return f[1] == last })
			if len(onward) == 0 {
				break
			}
			f, next := onward[r.IntN(len(onward))], fmt.Sprint("?v", len(q.chain))
			if f[0] == node {
				q.chain, node = append(q.chain, fact{name, f[1], next}), f[2]
			} else {
				q.chain, node = append(q.chain, fact{next, f[1], name}), f[0]
			}
			name, last = next, f[1]
		}
		if len(q.chain) >= 3 {
			return q
		}
	}
}
