package hungarian_test

import (
	"errors"
	"strings"
	"testing"

	h "hungarian"
)

func TestAHugeKMeansAll(t *testing.T) {
	for _, k := range []int{1 << 31, 1 << 40, h.All} {
		equal(t, len(must(h.KBest(background, grid, k))), 6)
	}
	// So many rows leave room for few assignments in the first round.
	const rows = 40000
	offsets, cols := []int{0}, []int{}
	for row := range rows {
		if cols = append(cols, row); row < 8 {
			cols = append(cols, row^1)
		}
		offsets = append(offsets, len(cols))
	}
	swaps := h.Problem[int]{Costs: h.CSR(rows, rows, offsets, cols, make([]int, len(cols)))}
	equal(t, len(must(h.KBest(background, swaps, h.All))), 16)
}

func TestAConversionDoesNotReinterpretCosts(t *testing.T) {
	whole := h.Dense(1, 2, []int{-1, -2})
	is(t, second(h.Solve(background, h.Problem[float64]{Costs: h.Matrix[float64](whole)})), h.ErrInvalidArgument)
	is(t, second(h.Solve(background, h.Problem[int]{Costs: h.Matrix[int](grid.Costs)})), h.ErrInvalidArgument)
	equal(t, must(h.Solve(background, h.Problem[int64]{Costs: h.Matrix[int64](whole)})).Total, -2)
}

func TestRowsAreReadWhereTheyLieAtTheCall(t *testing.T) {
	rows := [][]float32{{1, 2}, {0, 5}}
	p := h.Problem[float64]{Costs: h.WidenFloat32(h.Rows(rows))}
	rows[1] = []float32{7, 5}
	equal(t, must(h.Solve(background, p)).Total, 6)
	rows[1] = rows[1][:1]
	is(t, second(h.Solve(background, p)), h.ErrInvalidArgument)
	equal(t, must(h.Solve(background, h.Problem[int]{Costs: h.Rows([][]int{{}, {}})})).ColOfRow, []int{h.None, h.None})
}

func TestFailuresAndWorkAreDescribed(t *testing.T) {
	_, err := h.Solve(background, h.Problem[int]{Costs: h.CSR(1, 1, []int{1, 1}, []int{0}, []int{1})})
	var failed *h.Error
	if !errors.As(err, &failed) || !strings.Contains(failed.Reason, "offsets") || !strings.Contains(err.Error(), failed.Reason) {
		t.Errorf("%v does not name the offsets", err)
	}
	bad := h.Problem[float64]{Costs: h.Dense(1, 2, []float64{1, -inf})}
	claim := &h.Solution[float64]{ColOfRow: []int{0}, RowDuals: []float64{1}, ColDuals: []float64{0, 0}, Total: 1}
	for _, err := range []error{second(h.KBest(background, bad, 2)), h.Verify(bad, claim)} {
		equal(t, errors.As(err, &failed) && failed.Reason != "" && failed.Col == 1, true)
	}
	var line string
	must(h.Solve(background, grid, h.WithStatistics(&line)))
	equal(t, line != "", true)
}

func TestThePairListNamesTheChosenPairs(t *testing.T) {
	limit := 2.5
	best := must(h.Solve(background, h.Problem[float64]{Costs: grid.Costs, CostLimit: &limit, PairList: true}))
	equal(t, [][]int{best.PairRows, best.PairCols}, [][]int{{1, 2}, {1, 2}})
	equal(t, len(must(h.Solve(background, grid)).PairRows), 0)
}
