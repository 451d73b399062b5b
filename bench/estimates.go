package main

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func estimatesCommand() *cobra.Command {
	var s suite
	return s.register(&cobra.Command{
		Use:     "estimates [WORKLOAD]",
		Short:   "Report how far the planner's row estimates are from the truth",
		Example: "  go run ./bench estimates $RDF_BENCH/watdiv",
	}, s.estimates)
}

func (s *suite) estimates(ctx context.Context) error {
	db, _, err := s.openStore(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	each := newTable("query", "estimate", "rows", "error", "worst operator", "its estimate", "its rows", "its error")
	byOperator := map[string][]float64{}
	for _, q := range s.queriesWithoutRegime() {
		root, err := analyze(ctx, db, q.text)
		if err != nil {
			return fmt.Errorf("%s: %w", q.name, err)
		}
		worst := root
		walkPlan(root, func(p *store.Plan) {
			byOperator[p.Operator] = append(byOperator[p.Operator], estimateError(p))
			if estimateError(p) > estimateError(worst) {
				worst = p
			}
		})
		each.add(slices.Concat([]string{q.name}, estimateCells(root), []string{worst.Operator}, estimateCells(worst))...)
	}
	each.print(s.out, "Estimates by query")

	summary := newTable("operator", "uses", "median error", "90th percentile", "worst")
	for _, operator := range slices.Sorted(maps.Keys(byOperator)) {
		all := byOperator[operator]
		summary.add(operator, count(len(all)), ratio(median(all), 1), ratio(quantile(all, 0.9), 1), ratio(slices.Max(all), 1))
	}
	summary.print(s.out, "Estimates by operator")
	return nil
}

func analyze(ctx context.Context, db *store.DB, text string) (*store.Plan, error) {
	stmt, err := db.Prepare(text)
	if err != nil {
		return nil, err
	}
	return stmt.Analyze(ctx)
}

// walkPlan visits the operators that ran.
func walkPlan(p *store.Plan, visit func(*store.Plan)) {
	if p.Analyzed {
		visit(p)
	}
	for _, child := range p.Children {
		walkPlan(child, visit)
	}
}

// estimateError is the q-error: the factor, either way, by which the estimate is off.
func estimateError(p *store.Plan) float64 {
	estimate, rows := max(p.Estimate, 1), max(float64(p.Rows), 1)
	return max(estimate/rows, rows/estimate)
}

func estimateCells(p *store.Plan) []string {
	return []string{number(p.Estimate), count(p.Rows), ratio(estimateError(p), 1)}
}
