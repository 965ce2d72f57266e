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
