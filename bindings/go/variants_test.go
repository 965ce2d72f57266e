package hungarian_test

import (
	"testing"

	h "hungarian"
)

func TestPointsCostTheirDistance(t *testing.T) {
	near := h.Points([]float32{0, 0, 5, 5}, []float32{5, 6, 3, 4, 90, 90}, 2, h.Euclidean)
	best := must(h.Solve(background, h.Problem[float64]{Costs: h.WidenFloat32(near)}))
	equal(t, best.ColOfRow, []int{1, 0})
	equal(t, best.Total, 6)
	from, to := []int{0, 0, 5, 5}, []int{5, 6, 3, 4}
	solve := func(costs h.Matrix[int]) (*h.Solution[int], error) {
		return h.Solve(background, h.Problem[int]{Costs: costs})
	}
	equal(t, must(solve(h.Points(from, to, 2, h.Squared))).Total, 26)
	equal(t, must(solve(h.Points(from, to, 2, h.Manhattan))).Total, 8)
	equal(t, must(solve(h.Points(from, to, 2, h.Chebyshev))).Total, 5)
	for metric, col := range map[h.Metric]int{h.Cosine: 0, h.GreatCircle: 1} {
		angles := h.Points([]float64{0, 3}, []float64{0, 1, 0, -3}, 2, metric)
		equal(t, must(h.Solve(background, h.Problem[float64]{Costs: angles})).ColOfRow, []int{col})
	}
	equal(t, must(solve(h.Points(from, nil, 2, h.Squared))).ColOfRow, []int{h.None, h.None})
	is(t, second(solve(h.Points(from, to, 3, h.Squared))), h.ErrInvalidArgument)
	is(t, second(solve(h.Points(from, to, 0, h.Squared))), h.ErrInvalidArgument)
}

func TestTheSmallestDualsAreSecondPrices(t *testing.T) {
	bids := h.Problem[int]{Costs: h.Dense(2, 2, []int{10, 0, 7, 0}), Maximize: true, SmallestDuals: true}
	equal(t, must(h.Solve(background, bids)).ColDuals, []int{7, 0})
}

func TestCapacitiesBoundEachLine(t *testing.T) {
	var best h.Solution[float64]
	twice := h.Problem[float64]{Costs: grid.Costs, RowMaxPairs: h.Each(2), ColMaxPairs: h.PerLine(1, 2, 0), WarmStart: &best}
	for range 2 {
		is(t, h.SolveInto(background, &best, twice), nil)
		is(t, h.Verify(twice, &best), nil)
		equal(t, [][]int{best.PairRows, best.PairCols}, [][]int{{0, 1, 1}, {1, 0, 1}})
		equal(t, len(best.ColOfRow)+len(best.RowOfCol), 0)
	}
	best.ColDuals[0] += 9
	is(t, h.Verify(twice, &best), h.ErrNotOptimal)

	shared := h.Problem[float64]{Costs: grid.Costs, ColMaxPairs: h.Each(h.All), ColMinPairs: h.PerLine(2, 0, 0)}
	equal(t, must(h.Solve(background, shared)).ColOfRow, []int{1, 0, 0})
	equal(t, must(h.Solve(background, h.Problem[float64]{Costs: grid.Costs, RowMinPairs: h.Each(1), CostLimit: new(float64)})).Total, 5)
	is(t, second(h.Solve(background, h.Problem[float64]{Costs: grid.Costs, RowMaxPairs: h.PerLine(2)})), h.ErrInvalidArgument)

	queue := h.Problem[float64]{Costs: h.Dense(3, 2, []float64{1, inf, 2, inf, 3, inf}), ColMaxPairs: h.Each(2)}
	is(t, second(h.Solve(background, queue)), h.ErrInfeasible)
	lines := must(h.Cover(background, queue))
	equal(t, lines.Matching.PairCols, []int{0, 0})
	equal(t, lines.ColInCover[0], true)
}

func TestTheNumberOfPairsMayBeFixed(t *testing.T) {
	for pairs, total := range []float64{0, 0, 2, 5} {
		p := h.Problem[float64]{Costs: grid.Costs, FixedPairs: &pairs, Duals: true}
		best := must(h.Solve(background, p))
		equal(t, best.Total, total)
		equal(t, len(best.PairRows), pairs)
		is(t, h.Verify(p, best), nil)
	}
}

func TestALongPairListGetsItsRoom(t *testing.T) {
	every := h.Problem[int]{Costs: h.Dense(100, 100, make([]int, 10000)), RowMaxPairs: h.Each(h.All), ColMaxPairs: h.Each(h.All)}
	equal(t, len(must(h.Solve(background, every)).PairRows), 10000)
	equal(t, len(must(h.SolveBatch(background, []h.Problem[int]{every}))[0].PairCols), 10000)
}

func TestAmountsAreMoved(t *testing.T) {
	costs, best := h.Rows([][]int{{1, 2, 6}, {4, 3, 1}}), new(h.Solution[int])
	shipping := h.Problem[int]{Costs: costs, RowAmounts: []int{30, 20}, ColAmounts: []int{15, 15, 15}, WarmStart: best}
	for range 2 {
		is(t, h.SolveInto(background, best, shipping), nil)
		equal(t, [][]int{best.PairRows, best.PairCols, best.PairAmounts}, [][]int{{0, 0, 1}, {0, 1, 2}, {15, 15, 15}})
		equal(t, []int{best.Total, best.Moved, len(best.ColOfRow)}, []int{60, 45, 0})
		is(t, h.Verify(shipping, best), nil)
	}
	best.PairAmounts[0] = 14
	is(t, h.Verify(shipping, best), h.ErrNotOptimal)
	best.PairAmounts = best.PairAmounts[:2]
	is(t, h.Verify(shipping, best), h.ErrInvalidArgument)
	is(t, h.SolveInto(background, best, h.Problem[int]{Costs: costs}), nil)
	equal(t, []int{len(best.PairAmounts), best.Moved}, []int{0, 2})

	amount := 31
	shipping.WarmStart, shipping.FixedAmount = nil, &amount
	equal(t, must(h.SolveBatch(background, []h.Problem[int]{shipping}))[0].Total, 32)
	amount, shipping.Duals = 0, true
	is(t, h.Verify(shipping, must(h.Solve(background, shipping))), nil)
	shipping.Duals = false
	amount = 46
	is(t, second(h.Solve(background, shipping)), h.ErrInfeasible)
	is(t, second(h.Bottleneck(background, shipping)), h.ErrUnsupported)
	for _, shipping.ColAmounts = range [][]int{nil, {1, 1}, {1, -1, 1}} {
		is(t, second(h.Solve(background, shipping)), h.ErrInvalidArgument)
	}

	line := h.Points([]float64{0, 1}, []float64{3}, 1, h.Euclidean)
	merged := must(h.Solve(background, h.Problem[float64]{Costs: line, RowAmounts: []float64{0.5, 0.5}, ColAmounts: []float64{1}}))
	equal(t, append(merged.PairAmounts, merged.Total, merged.Moved), []float64{0.5, 0.5, 2.5, 1})
}
