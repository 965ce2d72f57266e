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
	equal(t, must(solve(h.Points(from, nil, 2, h.Squared))).ColOfRow, []int{h.None, h.None})
	is(t, second(solve(h.Points(from, to, 3, h.Squared))), h.ErrInvalidArgument)
	is(t, second(solve(h.Points(from, to, 0, h.Squared))), h.ErrInvalidArgument)
}

func TestTheSmallestDualsAreSecondPrices(t *testing.T) {
	bids := h.Problem[int]{Costs: h.Dense(2, 2, []int{10, 0, 7, 0}), Maximize: true, SmallestDuals: true}
	equal(t, must(h.Solve(background, bids)).ColDuals, []int{7, 0})
}
