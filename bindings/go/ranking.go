package hungarian

// #include <hungarian.h>
import "C"

import (
	"context"
	"slices"
)

// Ranked is one of the k best assignments.
type Ranked[T Cost] struct {
	ColOfRow []int
	Total    T
}

// KBest returns the k best assignments, best first, or fewer where fewer exist. k may be [All].
func KBest[T Cost](ctx context.Context, p Problem[T], k int, options ...Option) ([]Ranked[T], error) {
	ask := func(solver *C.hungarian_solver, from *rawProblem, room C.int64_t, _, links *C.int64_t, totals []T, found *C.int64_t) C.int {
		if isFloat[T]() {
			return C.hungarian_k_best_f64(solver, from, room, links, (*C.double)(address(totals)), found)
		}
		return C.hungarian_k_best_i64(solver, twinProblem(from), room, links, (*C.int64_t)(address(totals)), found)
	}
	return rank(ctx, &p, k, options, ask, func(_ int, links []int, total T) Ranked[T] { return Ranked[T]{links, total} })
}

// Subset is some of a problem's lines.
type Subset[T Cost] struct {
	// Weight is added to the objective of each of its assignments.
	Weight T
	// Rows and Cols say whether it has each line. nil means all.
	Rows, Cols []bool
}

// RankedInSubset is one of the k best assignments over subsets.
type RankedInSubset[T Cost] struct {
	Subset   int
	ColOfRow []int
	// Objective is the weight and the total, less the limit for each pair, plus the skip costs paid.
	Objective T
}

// KBestSubsets returns the k best assignments of all the subsets together. Each subset is the problem
// on its lines alone, and one that is infeasible is passed over.
func KBestSubsets[T Cost](ctx context.Context, p Problem[T], subsets []Subset[T], k int, options ...Option) ([]RankedInSubset[T], error) {
	rows, cols := p.Costs.Dims()
	for _, s := range subsets {
		p.Costs.require((s.Rows == nil || len(s.Rows) == rows) && (s.Cols == nil || len(s.Cols) == cols), "a subset must have a flag for each line")
	}
	if err := p.check(); err != nil {
		return nil, err
	}
	weights, count := make([]T, len(subsets)), C.int64_t(len(subsets))
	var rowIn, colIn []bool
	for at, s := range subsets {
		weights[at] = s.Weight
		rowIn, colIn = append(rowIn, refill(nil, s.Rows, rows, true)...), append(colIn, refill(nil, s.Cols, cols, true)...)
	}
	ask := func(solver *C.hungarian_solver, from *rawProblem, room C.int64_t, subsetOf, links *C.int64_t, sums []T, found *C.int64_t) C.int {
		rowMask, colMask := (*C.uint8_t)(address(rowIn)), (*C.uint8_t)(address(colIn))
		if isFloat[T]() {
			return C.hungarian_k_best_subsets_f64(solver, from, count, (*C.double)(address(weights)), rowMask, colMask,
				room, subsetOf, links, (*C.double)(address(sums)), found)
		}
		return C.hungarian_k_best_subsets_i64(solver, twinProblem(from), count, (*C.int64_t)(address(weights)), rowMask, colMask,
			room, subsetOf, links, (*C.int64_t)(address(sums)), found)
	}
	return rank(ctx, &p, k, options, ask, func(subset int, links []int, objective T) RankedInSubset[T] {
		return RankedInSubset[T]{subset, links, objective}
	})
}

// ranker calls one of the C functions that rank.
type ranker[T Cost] func(solver *C.hungarian_solver, from *rawProblem, room C.int64_t, subsetOf, links *C.int64_t, sums []T, found *C.int64_t) C.int

// maxElements is 32 GiB. Go cannot recover from a failed allocation, so more is refused.
const maxElements = 1 << 32

func rank[T Cost, R any](ctx context.Context, p *Problem[T], k int, options []Option, ask ranker[T], join func(subset int, links []int, sum T) R) ([]R, error) {
	rows := p.Costs.rows
	p.Costs.require(k >= 0, "k is negative")
	if err := p.check(); err != nil {
		return nil, err
	}
	if k > All {
		return nil, failure(ErrOutOfMemory, flaw("k is beyond hungarian.All"))
	}
	c := new(call)
	defer c.release()
	solver, err := c.start(ctx, options)
	if err != nil {
		return nil, err
	}
	from := new(rawProblem)
	filler := p.lend(c, from)
	for room := firstRanks(k, rows); room <= maxElements/(rows+1); room = moreRanks(room, k, rows) {
		subsetOf, links, sums := make([]int, room), make([]int, room*rows), make([]T, room)
		var found C.int64_t
		status := ask(solver, from, C.int64_t(room), (*C.int64_t)(address(subsetOf)), (*C.int64_t)(address(links)), sums, &found)
		if int(found) == room && room < k {
			continue
		}
		if int(found) < room {
			// The ranking must not keep the unused room alive.
			links = slices.Clone(links[:int(found)*rows])
		}
		var ranking []R
		for at, sum := range sums[:found] {
			end := (at + 1) * rows
			ranking = append(ranking, join(subsetOf[at], links[end-rows:end:end], sum))
		}
		return ranking, c.explain(status, from, filler, run[T])
	}
	return nil, failure(ErrOutOfMemory, flaw("too many assignments"))
}

// Far fewer than k assignments may exist, so a large k is approached in rounds. Each has eight times
// the room of the last, until that is so much that only k itself is worth a try.
func firstRanks(k, rows int) int {
	for k > 8 && k > 1<<20/(rows+1) {
		k = (k + 7) / 8
	}
	return k
}

func moreRanks(room, k, rows int) int {
	if room > 1<<24/(rows+1) {
		return k
	}
	return min(8*room, k)
}
