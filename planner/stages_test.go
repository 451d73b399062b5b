package planner

import (
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/plan"
)

type newStep struct{ plan.Step }

func TestAStepWithoutACaseFails(t *testing.T) {
	step := &newStep{plan.Step{Input: &plan.Seed{}}}
	for name, stage := range map[string]func(*status){
		"rowByRow": func(s *status) { parallelizer{s, &defaultThresholds}.parallelize(step) },
		"needs":    func(s *status) { (&layout{status: s}).needs(step, nil) },
		"fields":   func(s *status) { (&rebinder{symbols: &symbols{status: s}}).fields(step) },
		"provides": func(s *status) { (&layout{status: s, wanted: []varSet{nil}}).provides(step, nil) },
	} {
		var s status
		if stage(&s); s.err == nil {
			t.Errorf("%s lets an unknown step through", name)
		}
	}
}

// Copy takes a plan through the rebinder, which Replan would quietly do without.
func Copy(p *plan.Plan, src plan.Source) error {
	r := rebinder{symbols: newSymbols(&status{}, src, &plan.Plan{}), copies: make([]plan.Node, p.Steps)}
	r.step(p.Root)
	return r.err
}
