package hungarian

// #include <hungarian.h>
import "C"

import (
	"context"
	"slices"
	"unsafe"
)

// Verify returns nil if an assignment and its duals prove each other optimal, and [ErrNotOptimal]
// if they do not. It shares no logic with the solvers.
func Verify[T Cost](p Problem[T], claim *Solution[T]) error {
	rows, cols := p.Costs.Dims()
	p.WarmStart = nil
	fits := func(links []int, lines int) bool { return len(links) == 0 || len(links) == lines }
	p.Costs.require(claim != nil && len(claim.RowDuals) == rows && len(claim.ColDuals) == cols &&
		fits(claim.ColOfRow, rows) && fits(claim.RowOfCol, cols) &&
		fits(claim.PairRows, claim.Pairs) && len(claim.PairCols) == len(claim.PairRows) &&
		(!p.hasAmounts() || len(claim.PairAmounts) == len(claim.PairRows)),
		"the solution lacks duals or has another shape")
	if err := p.check(); err != nil {
		return err
	}
	c := new(call)
	defer c.release()
	from, to := new(rawProblem), new(rawSolution)
	filler := p.lend(c, from)
	claim.lend(c, to)
	// A list of no pairs is an answer too, but an empty slice has no address.
	if len(claim.ColOfRow)+len(claim.RowOfCol)+claim.Pairs == 0 {
		unused := c.pinInts([]int{None})
		to.pair_rows, to.pair_cols = unused, unused
	}
	if isFloat[T]() {
		return c.explain(C.hungarian_verify_f64(from, to), from, filler, run[T])
	}
	return c.explain(C.hungarian_verify_i64(twinProblem(from), twinSolution(to)), from, filler, run[T])
}

// Method is a published method, kept for study and comparison.
type Method int

// The classic methods.
const (
	Kuhn               Method = C.HUNGARIAN_METHOD_KUHN
	Munkres            Method = C.HUNGARIAN_METHOD_MUNKRES
	Potentials         Method = C.HUNGARIAN_METHOD_POTENTIALS
	DinicKronrodSorted Method = C.HUNGARIAN_METHOD_DINIC_KRONROD_SORTED
	DinicKronrod       Method = C.HUNGARIAN_METHOD_DINIC_KRONROD
)

// Stage is a classic method's state at the start, or after a change of its duals.
type Stage[T Cost] struct {
	RowDuals, ColDuals []T
	ColOfRow           []int
}

// Classic solves a problem by a published method, and gives each stage to trace, which may be nil.
// It takes no sparse costs, no warm start and only the default objective, and cannot be cancelled.
func Classic[T Cost](method Method, p Problem[T], trace func(Stage[T])) (*Solution[T], error) {
	rows, cols := p.Costs.Dims()
	if err := p.storeRows(); err != nil {
		return nil, err
	}
	return solveAnew(context.Background(), &p, nil, func(c *call, _ *C.hungarian_solver, from *rawProblem, to *rawSolution) C.int {
		var function *[0]byte
		var target unsafe.Pointer
		if trace != nil {
			function, target = c.tracer(func(rowDuals, colDuals, colOfRow unsafe.Pointer) {
				trace(Stage[T]{copied[T](rowDuals, rows), copied[T](colDuals, cols), copied[int](colOfRow, rows)})
			})
		}
		if isFloat[T]() {
			return C.hungarian_run_classic_f64(toCInt(int(method)), from, to, function, target)
		}
		return C.hungarian_run_classic_i64(toCInt(int(method)), twinProblem(from), twinSolution(to), function, target)
	})
}

// storeRows turns costs on demand into stored ones, since the classic methods take no others.
func (p *Problem[T]) storeRows() error {
	if err := p.check(); err != nil || p.Costs.fill == nil {
		return err
	}
	rows, cols := p.Costs.Dims()
	if rows*cols > maxElements {
		return failure(ErrOutOfMemory, nil)
	}
	stored := make([]T, rows*cols)
	for row := range rows {
		if err := p.Costs.fill(row, address(stored[row*cols:])); err != nil {
			return failure(ErrCancelled, err)
		}
	}
	p.Costs = Dense(rows, cols, stored)
	return nil
}

func copied[E any](first unsafe.Pointer, length int) []E {
	return slices.Clone(unsafe.Slice((*E)(first), length))
}
