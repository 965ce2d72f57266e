package hungarian_test

import (
	"context"
	"errors"
	"math"
	"math/rand"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	h "hungarian"
)

var (
	background = context.Background()
	inf        = math.Inf(1)
	grid       = h.Problem[float64]{Costs: h.Dense(3, 3, []float64{4, 1, 3, 2, 0, 5, 3, 2, 2})}
)

func must[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}

func second[V any](_ V, err error) error { return err }

func equal[V any](t *testing.T, got, want V) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func is(t *testing.T, err error, targets ...error) {
	t.Helper()
	for _, target := range targets {
		if !errors.Is(err, target) {
			t.Errorf("got %v, want %v", err, target)
		}
	}
}

// allTotals lists every assignment's total, least first, by exhaustive search.
func allTotals[T h.Cost](rows [][]T, taken uint) []T {
	if len(rows) == 0 {
		return []T{0}
	}
	var totals []T
	for col, cost := range rows[0] {
		if taken&(1<<col) == 0 {
			for _, rest := range allTotals(rows[1:], taken|1<<col) {
				totals = append(totals, cost+rest)
			}
		}
	}
	slices.Sort(totals)
	return totals
}

func checkLayouts[E h.Element, T h.Cost](t *testing.T, widen func(h.Matrix[E]) h.Matrix[T]) {
	random := rand.New(rand.NewSource(1))
	for range 20 {
		nested, byRow, byCol := make([][]T, 3), make([]E, 15), make([]E, 15)
		cols, rows := make([]int32, 15), make([]int, 15)
		for at := range 15 {
			cost := E(random.Intn(100) - 30)
			byRow[at], byCol[at%5*3+at/5], nested[at/5] = cost, cost, append(nested[at/5], T(cost))
			cols[at], rows[at] = int32(at%5), at%3
		}
		totals := allTotals(nested, 0)
		for _, costs := range []h.Matrix[T]{
			h.Rows(nested), widen(h.Dense(3, 5, byRow)), widen(h.Strided(3, 5, byCol, 1, 3)),
			widen(h.CSR(3, 5, []int32{0, 5, 10, 15}, cols, byRow)),
			widen(h.CSC(3, 5, []int{0, 3, 6, 9, 12, 15}, rows, byCol)),
		} {
			p := h.Problem[T]{Costs: costs, Duals: true}
			best := must(h.Solve(background, p))
			var sum T
			for row, col := range best.ColOfRow {
				sum += nested[row][col]
				equal(t, best.RowOfCol[col], row)
			}
			equal(t, []T{sum, best.Total, T(best.Pairs)}, []T{totals[0], totals[0], 3})
			is(t, h.Verify(p, best), nil)
			for rank, ranked := range must(h.KBest(background, p, 4)) {
				equal(t, ranked.Total, totals[rank])
			}
			p.Maximize = true
			equal(t, must(h.Solve(background, p)).Total, totals[len(totals)-1])
		}
	}
	for _, maximize := range []bool{false, true} {
		p := h.Problem[T]{Costs: widen(h.Dense(1, 1, []E{h.Forbidden[E](maximize)})), Maximize: maximize}
		is(t, second(h.Solve(background, p)), h.ErrInfeasible)
	}
}

func same[V any](value V) V { return value }

func TestEveryLayoutGivesTheOptimum(t *testing.T) {
	type metres float64
	checkLayouts(t, same[h.Matrix[float64]])
	checkLayouts(t, same[h.Matrix[metres]])
	checkLayouts(t, same[h.Matrix[int]])
	checkLayouts(t, h.WidenFloat32[float32])
	checkLayouts(t, h.WidenInt32[int32])
}

func TestOptionsChangeTheObjective(t *testing.T) {
	limit := -2
	limited := h.Problem[int]{Costs: h.Dense(2, 2, []int{-3, 0, 0, -1}), CostLimit: &limit}
	equal(t, must(h.Solve(background, limited)).ColOfRow, []int{0, h.None})
	skipping := h.Problem[float64]{Costs: grid.Costs, RowSkipCosts: []float64{0.5, 9, 9}}
	equal(t, must(h.Solve(background, skipping)).ColOfRow, []int{h.None, 1, 2})
	skipping = h.Problem[float64]{Costs: grid.Costs, ColSkipCosts: []float64{0, -1, 9}}
	equal(t, must(h.Solve(background, skipping)).RowOfCol, []int{h.None, h.None, 2})
	holes := h.Problem[float64]{Costs: h.Dense(2, 2, []float64{1, math.NaN(), 0, inf}), NaNForbids: true, Partial: true}
	equal(t, must(h.Solve(background, holes)).ColOfRow, []int{h.None, 0})
	equal(t, must(h.Solve(background, h.Problem[int]{})).Pairs, 0)
}

func TestFlawedArgumentsAreRefused(t *testing.T) {
	five := make([]float64, 5)
	for _, costs := range []h.Matrix[float64]{
		h.Dense(2, 3, five), h.Dense(2, 2, five), h.Dense(-1, -5, five), h.Dense(1<<32, 1<<32, five[:0]),
		h.Strided(2, 2, five, 4, 1), h.Strided(9, 9, five, 0, 0), h.Strided(2, 2, five, -2, 1),
		h.Strided(3, 2, five, math.MaxInt, 2), h.Rows([][]float64{{1, 2}, {3}}),
		h.CSR(2, 5, []int{0, 1}, []int{0}, five[:1]), h.CSR(1, 5, []int{0, 1}, []int{0}, five),
		h.CSR(1, 5, []int{0, 1}, []int{5}, five[:1]),
	} {
		is(t, second(h.Solve(background, h.Problem[float64]{Costs: costs})), h.ErrInvalidArgument)
	}
	is(t, second(h.Solve(background, h.Problem[float64]{Costs: grid.Costs, ColSkipCosts: five})), h.ErrInvalidArgument)
	is(t, second(h.Solve(background, grid, h.WithThreads(0))), h.ErrInvalidArgument)
	is(t, second(h.KBest(background, grid, -1)), h.ErrInvalidArgument)
	is(t, second(h.KBest(background, grid, math.MaxInt)), h.ErrOutOfMemory)
	is(t, second(h.Solve(background, h.Problem[float64]{Costs: h.Strided(1<<40, 1, five, 0, 1)})), h.ErrOutOfMemory)
}

func TestOverflowStillGivesTheAssignment(t *testing.T) {
	const big = math.MaxInt64 - 1
	colOfRow, _, err := h.Assign([][]int64{{big, big - 1}, {big - 1, big}})
	is(t, err, h.ErrOverflow)
	equal(t, colOfRow, []int{1, 0})
}

// cgo inspects the whole object that a slice points into.
func TestCostsMayShareAStructWithPointers(t *testing.T) {
	frame := &struct {
		name  *string
		costs [4]float64
	}{new(string), [4]float64{1, 2, 0, 5}}
	p := h.Problem[float64]{Costs: h.Dense(2, 2, frame.costs[:])}
	equal(t, must(h.Solve(background, p)).Total, 2)
	equal(t, must(h.SolveBatch(background, []h.Problem[float64]{p}))[0].Total, 2)
}

func TestBottleneckAndCover(t *testing.T) {
	equal(t, must(h.Bottleneck(background, h.Problem[int]{Costs: h.Dense(2, 2, []int{0, 6, 6, 9})})).Total, 12)
	crowded := h.Problem[float64]{Costs: h.Dense(3, 3, []float64{1, inf, inf, 2, inf, inf, 3, 4, 5})}
	lines := must(h.Cover(background, crowded))
	equal(t, lines.Matching.Pairs, 2)
	equal(t, [][]bool{lines.RowInCover, lines.ColInCover}, [][]bool{{false, false, true}, {true, false, false}})
}

func TestVerifyRefusesABrokenProof(t *testing.T) {
	is(t, h.Verify(grid, must(h.Solve(background, grid))), h.ErrInvalidArgument)
	is(t, h.Verify(grid, nil), h.ErrInvalidArgument)
	proof := must(h.Solve(background, h.Problem[float64]{Costs: grid.Costs, Duals: true}))
	proof.RowDuals[0]++
	is(t, h.Verify(grid, proof), h.ErrNotOptimal)
}

func TestClassicMethodsShowTheirStages(t *testing.T) {
	p := h.Problem[int]{Costs: h.Dense(3, 3, []int{4, 1, 3, 2, 0, 5, 3, 2, 2})}
	for _, method := range []h.Method{h.Kuhn, h.Munkres, h.Potentials, h.DinicKronrodSorted, h.DinicKronrod} {
		var last h.Stage[int]
		found := must(h.Classic(method, p, func(stage h.Stage[int]) { last = stage }))
		equal(t, len(last.ColOfRow), 3)
		found.RowDuals, found.ColDuals = last.RowDuals, last.ColDuals
		is(t, h.Verify(p, found), nil)
	}
	equal(t, must(h.Classic(h.Munkres, h.Problem[float64]{Costs: h.Rows([][]float64{{1, 2}, {0, 5}})}, nil)).Total, 2)
}

func TestWarmStartsReuseTheSolution(t *testing.T) {
	var match h.Solution[float64]
	p := h.Problem[float64]{Costs: grid.Costs, WarmStart: &match}
	is(t, h.SolveInto(background, &match, p), nil)
	memory := &match.ColOfRow[0]
	is(t, h.SolveInto(background, &match, p, h.WithVectorLevel(h.Portable)), nil)
	is(t, h.Verify(p, &match), nil)
	equal(t, memory == &match.ColOfRow[0], true)
	// Only hints that reach the library can be refused.
	is(t, second(h.KBest(background, p, 1)), h.ErrUnsupported)
	p.Costs, p.Partial = h.Dense(1, 4, []float64{4, 3, 2, 1}), true
	equal(t, must(h.Solve(background, p)).ColOfRow, []int{3})
}

func TestABatchKeepsItsErrorsApart(t *testing.T) {
	problems := []h.Problem[float64]{
		{Costs: h.Dense(2, 2, []float64{1})}, grid, {Costs: h.Dense(1, 1, []float64{inf})}, {Costs: h.Rows([][]float64{{7, 3}})},
	}
	solutions, err := h.SolveBatch(background, problems, h.WithThreads(3))
	var each h.BatchError
	if !errors.As(err, &each) {
		t.Fatal(err)
	}
	for at, want := range []error{h.ErrInvalidArgument, nil, h.ErrInfeasible, nil} {
		is(t, each[at], want)
		equal(t, solutions[at] != nil, want == nil)
	}
	is(t, err, h.ErrInfeasible)
	equal(t, []float64{solutions[1].Total, solutions[3].Total}, []float64{5, 3})
	is(t, second(h.SolveBatch(background, problems[:1])), h.ErrInvalidArgument)
	is(t, second(h.SolveBatch[int](background, nil)), nil)
}

func TestManyGoroutines(t *testing.T) {
	var group sync.WaitGroup
	for worker := range 16 {
		group.Add(1)
		go func() {
			defer group.Done()
			for round := range 100 {
				_, total, err := h.Assign([][]int{{worker, 1000}, {1000, round}})
				is(t, err, nil)
				equal(t, total, worker+round)
				equal(t, must(h.Solve(background, grid)).Total, 5)
			}
		}()
	}
	group.Wait()
}

func TestResumingAndCutoffs(t *testing.T) {
	costs := []float64{1, 5, 3, 2}
	var node h.Solution[float64]
	p := h.Problem[float64]{Costs: h.Dense(2, 2, costs), WarmStart: &node, Resume: true}
	equal(t, h.SolveInto(background, &node, p), nil)
	equal(t, node.Total, 3)
	costs[0] = inf
	cutoff, statistics := 8.0, ""
	p.Cutoff = &cutoff
	is(t, second(h.Solve(background, p, h.WithStatistics(&statistics))), h.ErrCutOff)
	equal(t, strings.Contains(statistics, "resumed"), true)
	cutoff = 9
	equal(t, must(h.Solve(background, p)).ColOfRow, []int{1, 0})
	cutoff = 7
	equal(t, len(must(h.KBest(background, h.Problem[float64]{Costs: grid.Costs, Cutoff: &cutoff}, h.All))), 3)
}

func TestSubsetsAreRankedTogether(t *testing.T) {
	p := h.Problem[int64]{Costs: h.Dense(2, 2, []int64{-5, -1, -2, -4}), CostLimit: new(int64)}
	best := must(h.KBestSubsets(background, p, []h.Subset[int64]{{Rows: []bool{true, false}}, {Weight: 3}}, h.All))
	equal(t, len(best), 3+7)
	equal(t, best[0], h.RankedInSubset[int64]{Subset: 1, ColOfRow: []int{0, 1}, Objective: -6})
	equal(t, best[1], h.RankedInSubset[int64]{Subset: 0, ColOfRow: []int{0, h.None}, Objective: -5})
	is(t, second(h.KBestSubsets(background, p, []h.Subset[int64]{{Cols: []bool{true}}}, 1)), h.ErrInvalidArgument)
}
