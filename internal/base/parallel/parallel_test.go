package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestForRunsEachStepOnce(t *testing.T) {
	for _, n := range []int{0, 1, 1000} {
		runs := make([]int, n)
		err := For(t.Context(), n, func(i int) error { runs[i]++; return nil })
		if err != nil || !slices.Equal(runs, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d steps ran %v times, error %v", n, runs, err)
		}
	}
}

func TestForStops(t *testing.T) {
	const endless = 1 << 50
	stop := errors.New("stop")
	if err := For(t.Context(), endless, func(i int) error { return map[int]error{7: stop}[i] }); !errors.Is(err, stop) {
		t.Errorf("after a failed step: %v", err)
	}
	ctx, cancel := context.WithCancelCause(t.Context())
	if err := For(ctx, endless, func(int) error { cancel(stop); return nil }); !errors.Is(err, stop) {
		t.Errorf("after cancellation: %v", err)
	}
}
