package parallel

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
)

func TestPanicBecomesAnError(t *testing.T) {
	group, ctx := WithContext(t.Context())
	group.Go(func() error { <-ctx.Done(); return ctx.Err() })
	group.Go(func() error { panic("boom") })
	for name, err := range map[string]error{
		"Group":           group.Wait(),
		"Protect":         Protect(func() error { panic("boom") }),
		"For of one step": For(t.Context(), 1, func(int) error { panic("boom") }),
		"For": For(t.Context(), 1<<50, func(i int) error {
			if i == 7 {
				panic("boom")
			}
			return nil
		}),
	} {
		if p, ok := errors.AsType[*PanicError](err); !ok || p.Value != "boom" || !strings.Contains(err.Error(), "panic_test.go") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestGoexitIsNoSuccess(t *testing.T) {
	var group Group
	group.Go(func() error { runtime.Goexit(); return nil })
	if err := group.Wait(); !errors.Is(err, errExited) {
		t.Errorf("got %v", err)
	}
}

func TestRelayRepeatsTheFirstPanic(t *testing.T) {
	value, calls := new(int), 0
	relay, ctx := NewRelay(t.Context())
	callback := Callback(relay, func(int) { calls++; panic(value) })
	var group Group
	group.Go(func() error { callback(1); callback(2); return nil })
	if err := group.Wait(); err != nil || calls != 1 || !errors.Is(context.Cause(ctx), errCallerPanicked) {
		t.Errorf("error %v, %d calls, cause %v", err, calls, context.Cause(ctx))
	}
	defer func() {
		if got := recover(); got != value {
			t.Errorf("recovered %v", got)
		}
	}()
	relay.Finish()
}
