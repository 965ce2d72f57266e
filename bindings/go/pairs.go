package hungarian

import "slices"

// All is any number as a line's most pairs, and every assignment as the k of [KBest].
const All = 1 << 62

// Bound is the least or the most pairs of each line of a side. The zero Bound leaves the default.
type Bound struct {
	given, uniform bool
	values         []int
}

// Each gives all the lines one bound.
func Each(pairs int) Bound { return Bound{given: true, uniform: true, values: []int{pairs}} }

// PerLine gives each line its own bound.
func PerLine(pairs ...int) Bound { return Bound{given: true, values: pairs} }

func (b Bound) fits(lines int) bool { return !b.given || b.uniform || len(b.values) == lines }

func (b Bound) spread(lines int) []int {
	if b.uniform {
		return refill(nil, nil, lines, b.values[0])
	}
	return b.values
}

func (b Bound) allowsSeveral() bool {
	return slices.ContainsFunc(b.values, func(most int) bool { return most > 1 })
}

// places is the most pairs that a side with these maxima allows.
func (b Bound) places(lines, others int) int {
	if !b.given {
		return lines
	}
	sum := 0
	for _, most := range b.values {
		sum += max(0, min(most, others))
	}
	if b.uniform {
		sum *= lines
	}
	return sum
}

func (p *Problem[T]) hasAmounts() bool { return p.RowAmounts != nil || p.ColAmounts != nil }

// pairRoom is the length of the pair list at the first try. Loose maxima may allow far more pairs
// than are chosen, so then it is a guess.
func (p *Problem[T]) pairRoom() int {
	rows, cols := p.Costs.Dims()
	if p.hasAmounts() {
		return rows + cols
	}
	if !(p.PairList || p.FixedPairs != nil ||
		p.RowMinPairs.given || p.RowMaxPairs.given || p.ColMinPairs.given || p.ColMaxPairs.given) {
		return 0
	}
	return min(p.RowMaxPairs.places(rows, cols), p.ColMaxPairs.places(cols, rows), 16*(rows+cols)+4096)
}
