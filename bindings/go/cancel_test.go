package hungarian_test

import (
	"context"
	"errors"
	"testing"
	"time"

	h "hungarian"
)

// slow takes far longer than any test waits for it.
var slow = h.Problem[int]{Costs: h.OnDemand(8000, 8000, func(row int, out []int) error {
	for col := range out {
		out[col] = row * col
	}
	return nil
})}

var errMine = errors.New("mine")

func TestContextsCancel(t *testing.T) {
	ctx, cancel := context.WithCancelCause(background)
	reports := 0
	_, err := h.Solve(ctx, slow, h.WithProgress(func(done, total int) {
		if reports++; reports == 2 {
			cancel(errMine)
		}
	}))
	is(t, err, h.ErrCancelled, context.Canceled, errMine)
	equal(t, reports, 2)
	is(t, second(h.Solve(ctx, grid)), context.Canceled)

	soon, stop := context.WithTimeout(background, 20*time.Millisecond)
	defer stop()
	is(t, second(h.SolveBatch(soon, []h.Problem[int]{slow, slow, slow}, h.WithThreads(2))), context.DeadlineExceeded)
	equal(t, must(h.Solve(background, grid)).Total, 5)
}

func TestACallbacksErrorIsWrapped(t *testing.T) {
	failing := h.Problem[int]{Costs: h.OnDemand(2, 2, func(int, []int) error { return errMine })}
	is(t, second(h.Solve(background, failing)), h.ErrCancelled, errMine)
}

func TestPanicsArriveAfterTheLibraryHasReturned(t *testing.T) {
	failing := make([]h.Problem[int], 64)
	for at := range failing {
		failing[at].Costs = h.OnDemand(2, 2, func(int, []int) error {
			// Gives the other threads time to take problems too.
			time.Sleep(5 * time.Millisecond)
			panic(errMine)
		})
	}
	for name, action := range map[string]func(){
		"fill":     func() { h.Solve(background, failing[0]) },
		"threads":  func() { h.SolveBatch(background, failing, h.WithThreads(4)) },
		"progress": func() { h.Solve(background, slow, h.WithProgress(func(int, int) { panic(errMine) })) },
		"trace":    func() { h.Classic(h.Munkres, grid, func(h.Stage[float64]) { panic(errMine) }) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				equal(t, recover(), any(errMine))
				equal(t, must(h.Solve(background, grid)).Total, 5)
			}()
			action()
		})
	}
}
