package planner

import (
	"context"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// status is the first error of any stage. After one, the stages carry on with
// harmless values, so that they need not check each call.
type status struct {
	ctx context.Context
	err error
}

func (s *status) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// stopped reports whether planning has failed or been cancelled.
func (s *status) stopped() bool {
	if s.err == nil && s.ctx.Err() != nil {
		s.err = context.Cause(s.ctx)
	}
	return s.err != nil
}

// unknownStep fails because a stage has no case for a kind of step.
func (s *status) unknownStep(stage string, n plan.Node) {
	s.fail(fmt.Errorf("internal error: the planner's %s has no case for the step %T", stage, n))
}

func tooManyVariables() error {
	return &errs.LimitError{Limit: "query variables", Max: maxVariables, Unit: "variables"}
}
