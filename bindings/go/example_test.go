package hungarian_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"hungarian"
)

func ExampleAssign() {
	colOfRow, total, err := hungarian.Assign([][]int{
		{4, 1, 3},
		{2, 0, 5},
		{3, 2, 2},
	})
	fmt.Println(colOfRow, total, err)
	// Output: [1 0 2] 5 <nil>
}

// A tracker leaves a target unmatched if no detection is within 2 of it.
func ExampleSolve() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	distances := []float32{
		3.25, 0.5,
		7.5, 9,
	}
	gate := 2.0
	match, err := hungarian.Solve(ctx, hungarian.Problem[float64]{
		Costs:     hungarian.WidenFloat32(hungarian.Dense(2, 2, distances)),
		CostLimit: &gate,
	})
	fmt.Println(match.ColOfRow, match.Total, err)
	// Output: [1 -1] 0.5 <nil>
}

func ExampleKBest() {
	costs := hungarian.Dense(2, 3, []int{4, 1, 3, 2, 0, 5})
	ranking, err := hungarian.KBest(context.Background(), hungarian.Problem[int]{Costs: costs, Maximize: true}, 2)
	fmt.Println(ranking, err)
	// Output: [{[0 2] 9} {[1 2] 6}] <nil>
}

func ExampleError() {
	_, _, err := hungarian.Assign([][]float64{{1, 2}, {math.NaN(), 4}})
	var failed *hungarian.Error
	if errors.Is(err, hungarian.ErrInvalidCost) && errors.As(err, &failed) {
		fmt.Println("bad cost at", failed.Row, failed.Col)
	}
	// Output: bad cost at 1 0
}
