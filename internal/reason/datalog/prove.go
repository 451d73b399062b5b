package datalog

import "github.com/rdfstore/rdfstore/internal/term/ids"

// prover searches, breadth first and backwards through the facts of its reader,
// for proofs that end in given facts. A proof is never circular, so what it proves
// is true. What it fails to prove may be true as well.
type prover struct {
	*reader
	program *program
	isGiven func(*fact) bool
	isGone  func(*fact) bool // such a fact is not worth trying
	width   int              // derivations tried for each fact and rule
	effort  int              // facts looked into for each goal

	goals    map[fact]*goal
	search   int
	queue    []*goal
	expanded int // facts looked into so far
	size     int // bytes held
}

type goal struct {
	fact     fact
	proved   bool
	expanded bool
	search   int           // the last one that queued it
	by       *derivation   // its proof, unless it is given
	options  []*derivation // its unfinished derivations
	blocks   []*derivation // those that wait for it
}

// derivation waits for one premise at a time. Those about instances come first, so
// the schema is only looked into for a derivation that needs nothing else.
type derivation struct {
	head     *goal
	premises []fact
	waitsFor *goal
	next     int
}

func (p *prover) goal(f fact) *goal {
	g := p.goals[f]
	if g == nil {
		g = &goal{fact: f, proved: p.isGiven(&f)}
		p.goals[f] = g
	}
	return g
}

// maxGoals bounds the memory of what is kept from one search for the next.
const maxGoals = 1 << 20

func (p *prover) prove(f fact) bool {
	if p.goals == nil || len(p.goals) > p.entries(maxGoals)/4 {
		p.goals = make(map[fact]*goal)
		p.hold(-p.size)
		p.size = 0
	}
	top := p.goal(f)
	p.search++
	p.queue = p.queue[:0]
	p.enqueue(top)
	for i := 0; i < min(len(p.queue), p.effort) && !top.proved && p.err == nil; i++ {
		switch g := p.queue[i]; {
		case g.proved:
		case !g.expanded:
			p.expand(g)
		default:
			for _, d := range g.options {
				p.enqueue(d.waitsFor)
			}
		}
	}
	return top.proved
}

func (p *prover) enqueue(g *goal) {
	if g.search != p.search {
		g.search = p.search
		p.queue = append(p.queue, g)
	}
}

func (p *prover) expand(g *goal) {
	g.expanded = true
	p.expanded++
	for _, found := range p.program.heads.find(&g.fact, p.theory.isHelper(g.fact[ids.P])) {
		for _, t := range found {
			if g.proved {
				return
			}
			tried := 0
			p.derivations(t.rule, &g.fact, func(b binding) bool {
				if p.try(g, t.rule, b) {
					tried++
				}
				return !g.proved && tried < p.width
			})
		}
	}
}

// try starts the derivations of g by a rule, one for each of its supports.
func (p *prover) try(g *goal, r *rule, b binding) bool {
	premises := make([]fact, len(r.body))
	for i := range r.body {
		if premises[i] = b.apply(&r.body[i]); premises[i] == g.fact || p.isGone(&premises[i]) {
			return false
		}
	}
	for _, s := range r.supports[:min(len(r.supports), p.width)] {
		d := &derivation{head: g, premises: append(premises, s.facts...)} // premises is full, so this copies
		g.options = append(g.options, d)
		p.size += derivationBytes
		p.hold(derivationBytes)
		p.advance(d)
	}
	return true
}

// advance takes d as far as it goes, and then whatever was waiting for its head.
func (p *prover) advance(d *derivation) {
	for ready := []*derivation{d}; len(ready) > 0; {
		d, ready = ready[len(ready)-1], ready[:len(ready)-1]
		if g := d.head; !g.proved && !p.block(d) {
			g.proved, g.by = true, d
			ready = append(ready, g.blocks...)
			g.blocks, g.options = nil, nil
		}
	}
}

// block makes d wait for its next unproved premise, if it has one.
func (p *prover) block(d *derivation) bool {
	for ; d.next < len(d.premises); d.next++ {
		if g := p.goal(d.premises[d.next]); !g.proved {
			d.waitsFor, g.blocks = g, append(g.blocks, d)
			p.enqueue(g)
			return true
		}
	}
	return false
}

// grounds returns the given facts that the proof of f, just found, rests on.
func (p *prover) grounds(f fact) (given []fact) {
	p.search++
	p.queue = p.queue[:0]
	p.enqueue(p.goals[f])
	for i := 0; i < len(p.queue); i++ {
		if g := p.queue[i]; g.by == nil {
			given = append(given, g.fact)
		} else {
			for _, premise := range g.by.premises {
				p.enqueue(p.goals[premise])
			}
		}
	}
	return given
}
