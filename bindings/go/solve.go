package hungarian

// #include <hungarian.h>
import "C"

import (
	"context"
	"unsafe"
)

// None is the partner of an unassigned line.
const None = -1

// Problem says what is wanted of some costs: by default, the min(rows, cols) pairs of least total.
// Partial, CostLimit, FixedPairs, FixedAmount and skip costs exclude one another. See [Forbidden]
// for ruling out a pair.
type Problem[T Cost] struct {
	Costs Matrix[T]
	// Maximize seeks the greatest total.
	Maximize bool
	// NaNForbids makes NaN forbid a pair, where it would be an error.
	NaNForbids bool
	// Partial seeks as many pairs as possible, and among those the best total. It has no duals.
	Partial bool
	// CostLimit allows any number of pairs, and seeks the best sum of (cost - limit).
	// For an infinite limit on integer costs, set Partial.
	CostLimit *T
	// RowSkipCosts and ColSkipCosts allow any number of pairs. Each line left out adds its skip
	// cost to the objective, or 0 if only the other side has any.
	RowSkipCosts, ColSkipCosts []T
	// Duals asks for the duals, which [Verify] and WarmStart need.
	Duals bool
	// WarmStart is the solution of a similar problem. It may be empty, of another shape, or the one
	// that [SolveInto] is about to overwrite. It implies Duals, except with Partial.
	WarmStart *Solution[T]
	// SmallestDuals asks for the one set of duals in which those of the longer side are nearest to 0.
	SmallestDuals bool
	// PairList asks for PairRows and PairCols. A [Bound] or FixedPairs implies it.
	PairList bool
	// Each line is in at least its minimum of pairs, by default 0, and at most its maximum, by
	// default 1. No pair is chosen twice.
	RowMinPairs, RowMaxPairs, ColMinPairs, ColMaxPairs Bound
	// FixedPairs seeks exactly this many pairs.
	FixedPairs *int
	// Resume promises that WarmStart is an optimum of earlier costs, which have since only got worse,
	// but for the rows that it leaves out. The call then reads only the costs that it needs.
	// If WarmStart has another shape or no duals, it stays a plain warm start.
	Resume bool
	// Cutoff gives [ErrCutOff] unless the objective can be better. The k best stop before the first
	// assignment that is not.
	Cutoff *T
	// RowAmounts and ColAmounts make it optimal transport. A line moves at most its amount, and a pair
	// may carry any part. By default the lesser of the two sums is moved. Limits and skip costs are
	// for each unit. The answer is the pair list, with PairAmounts.
	RowAmounts, ColAmounts []T
	// FixedAmount moves exactly this much of the amounts.
	FixedAmount *T
}

// Solution is an assignment.
type Solution[T Cost] struct {
	// ColOfRow and RowOfCol give each line's partner, or [None].
	// They are empty for a side on which a line may have several.
	ColOfRow, RowOfCol []int
	// RowDuals and ColDuals are empty unless the problem asked for them.
	RowDuals, ColDuals []T
	// Total is the sum of the chosen pairs' costs, each times its amount, without any limit or skip costs.
	Total T
	// Pairs is the number of chosen pairs.
	Pairs int
	// PairRows and PairCols list the chosen pairs, by row and then by column, if the problem asked.
	PairRows, PairCols []int
	// PairAmounts is what each of those pairs carries. It is empty unless the problem has amounts.
	PairAmounts []T
	// Moved is their sum, or without amounts the number of pairs.
	Moved T
}

// Assign returns each row's column, or [None], in an assignment of least total.
func Assign[T Cost](costs [][]T) (colOfRow []int, total T, err error) {
	s, err := Solve(context.Background(), Problem[T]{Costs: Rows(costs)})
	if s == nil {
		return nil, 0, err
	}
	return s.ColOfRow, s.Total, err
}

func run[T Cost](_ *call, solver *C.hungarian_solver, from *rawProblem, to *rawSolution) C.int {
	if isFloat[T]() {
		return C.hungarian_run_f64(solver, from, to)
	}
	return C.hungarian_run_i64(solver, twinProblem(from), twinSolution(to))
}

// Solve solves a problem. The solution is nil after any error but [ErrOverflow].
func Solve[T Cost](ctx context.Context, p Problem[T], options ...Option) (*Solution[T], error) {
	return solveAnew(ctx, &p, options, run[T])
}

// SolveInto is [Solve] that reuses the slices of s.
func SolveInto[T Cost](ctx context.Context, s *Solution[T], p Problem[T], options ...Option) error {
	return s.solve(ctx, &p, options, run[T])
}

// SolveBatch solves problems of any shapes in one call, shared among the threads of [WithThreads].
// If some fail, their solutions are nil and the error is a [BatchError]. If the call cannot start,
// as when ctx is already done, all are nil and the error is an [*Error].
func SolveBatch[T Cost](ctx context.Context, problems []Problem[T], options ...Option) ([]*Solution[T], error) {
	c := new(call)
	defer c.release()
	count := len(problems)
	solutions := make([]*Solution[T], count)
	solver, err := c.start(ctx, options)
	if err != nil || count == 0 {
		return solutions, err
	}

	from, to := make([]rawProblem, 0, count), make([]rawSolution, 0, count)
	fillers, errs := make([]*callback, count), make(BatchError, count)
	for at := range problems {
		p := &problems[at]
		if errs[at] = p.check(); errs[at] == nil {
			from, to = append(from, rawProblem{}), append(to, rawSolution{status: C.HUNGARIAN_INTERNAL_ERROR})
			fillers[at], solutions[at] = p.lend(c, &from[len(from)-1]), new(Solution[T])
			solutions[at].prepare(p)
			solutions[at].lend(c, &to[len(to)-1])
		}
	}
	first, firstOut, lent := unsafe.SliceData(from), unsafe.SliceData(to), C.int64_t(len(from))
	if isFloat[T]() {
		C.hungarian_run_batch_f64(solver, lent, first, firstOut)
	} else {
		C.hungarian_run_batch_i64(solver, lent, twinProblem(first), twinSolution(firstOut))
	}
	for at, s := range solutions {
		if s != nil {
			errs[at] = s.finish(c, C.int(to[0].status), &from[0], &to[0], fillers[at], run[T])
			if !answered(errs[at]) {
				solutions[at] = nil
			}
			from, to = from[1:], to[1:]
		}
	}
	if len(errs.Unwrap()) > 0 {
		return solutions, errs
	}
	return solutions, nil
}

// Bottleneck finds the assignment whose worst pair is best, and among those the best total.
func Bottleneck[T Cost](ctx context.Context, p Problem[T], options ...Option) (*Solution[T], error) {
	return solveAnew(ctx, &p, options, func(_ *call, solver *C.hungarian_solver, from *rawProblem, to *rawSolution) C.int {
		if isFloat[T]() {
			return C.hungarian_bottleneck_f64(solver, from, to)
		}
		return C.hungarian_bottleneck_i64(solver, twinProblem(from), twinSolution(to))
	})
}

// LineCover is a largest matching, and as many lines that cover every allowed pair.
type LineCover[T Cost] struct {
	Matching               *Solution[T]
	RowInCover, ColInCover []bool
}

// Cover shows why a problem is infeasible: the rows outside the cover can use only the columns in it.
func Cover[T Cost](ctx context.Context, p Problem[T], options ...Option) (*LineCover[T], error) {
	var rows, cols []bool
	matching, err := solveAnew(ctx, &p, options, func(_ *call, solver *C.hungarian_solver, from *rawProblem, to *rawSolution) C.int {
		rows, cols = make([]bool, from.rows), make([]bool, from.cols)
		rowMarks, colMarks := (*C.uint8_t)(address(rows)), (*C.uint8_t)(address(cols))
		if isFloat[T]() {
			return C.hungarian_cover_f64(solver, from, to, rowMarks, colMarks)
		}
		return C.hungarian_cover_i64(solver, twinProblem(from), twinSolution(to), rowMarks, colMarks)
	})
	if matching == nil {
		return nil, err
	}
	return &LineCover[T]{matching, rows, cols}, err
}
