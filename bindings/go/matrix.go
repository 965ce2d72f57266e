package hungarian

// #include <hungarian.h>
import "C"

import (
	"math"
	"unsafe"
)

// Cost is a type in which costs are summed. Integer results are exact.
type Cost interface{ ~float64 | ~int64 | ~int }

// Element is a type in which costs are stored. [WidenFloat32] and [WidenInt32] fit the 32-bit ones
// to a [Problem].
type Element interface{ Cost | ~float32 | ~int32 }

// Index is a type of sparse offsets and indices.
type Index interface{ ~int | ~int64 | ~int32 }

// The library writes its 64-bit indices straight into slices of int.
const _ = unsafe.Sizeof(int(0)) - 8

// Matrix is a view of costs, which must not change during a call. The zero Matrix is empty.
// If a constructor's arguments do not fit together, each call reports [ErrInvalidArgument].
type Matrix[E Element] struct{ storage }

type storage struct {
	rows, cols           int
	costs                unsafe.Pointer
	narrowCosts          bool
	floats, integers     bool
	rowStride, colStride int
	entries              int
	offsets, indices     unsafe.Pointer
	narrowIndices        bool
	byColumn             bool
	fill                 func(row int, out unsafe.Pointer) error
	// row gives the address and the length of a row that lies apart from the others.
	row                  func(at int) (unsafe.Pointer, int)
	rowPoints, colPoints unsafe.Pointer
	dimensions           int
	metric               Metric
	flaw                 error
}

func isFloat[E Element]() bool { return E(1)/2 != 0 }

func isNarrow[E Element]() bool { return unsafe.Sizeof(E(0)) == 4 }

// address is nil for an empty slice, whose pointer may lead to some other object.
func address[E any](slice []E) unsafe.Pointer {
	if len(slice) == 0 {
		return nil
	}
	return unsafe.Pointer(&slice[0])
}

// Forbidden is the cost that forbids a pair: the worst value of E for the direction.
func Forbidden[E Element](maximize bool) E {
	worst := int64(math.MaxInt64)
	if isNarrow[E]() {
		worst = math.MaxInt32
	}
	if maximize {
		worst = ^worst
	}
	if isFloat[E]() {
		return E(math.Inf(int(worst)))
	}
	return E(worst)
}

func newMatrix[E Element](rows, cols int, costs []E) Matrix[E] {
	m := Matrix[E]{storage{rows: rows, cols: cols, costs: address(costs), narrowCosts: isNarrow[E]()}}
	m.floats, m.integers = isFloat[E](), !isFloat[E]()
	m.require(rows >= 0 && cols >= 0, "a size is negative")
	return m
}

func (s *storage) require(condition bool, otherwise string) {
	if !condition && s.flaw == nil {
		s.flaw = flaw(otherwise)
	}
}

// Dims returns the numbers of rows and columns.
func (m Matrix[E]) Dims() (rows, cols int) { return m.rows, m.cols }

// Dense views rows × cols costs, stored row after row.
func Dense[E Element](rows, cols int, costs []E) Matrix[E] {
	m := Strided(rows, cols, costs, cols, 1)
	m.require(len(costs) == rows*cols, "the number of costs is not rows × cols")
	return m
}

// Strided views costs[i*rowStride+j*colStride] as row i, column j. The strides are not negative.
// For a gonum matrix, pass the Rows, Cols, Data and Stride of its RawMatrix, and 1.
func Strided[E Element](rows, cols int, costs []E, rowStride, colStride int) Matrix[E] {
	m := newMatrix(rows, cols, costs)
	m.rowStride, m.colStride = rowStride, colStride
	if rows <= 0 || cols <= 0 {
		return m
	}
	m.require(rowStride >= 0 && colStride >= 0, "a stride is negative")
	// To the library, two zero strides mean a packed matrix.
	m.require(rowStride > 0 || colStride > 0 || rows == 1 && cols == 1, "both strides are zero")
	spare := len(costs) - 1
	for _, side := range [][2]int{{rows - 1, rowStride}, {cols - 1, colStride}} {
		steps, stride := side[0], side[1]
		m.require(spare >= 0 && (steps == 0 || stride <= spare/steps), "there are too few costs")
		spare -= steps * stride
	}
	return m
}

// Rows views a slice of rows.
func Rows[E Element](rows [][]E) Matrix[E] {
	if len(rows) == 0 {
		return Matrix[E]{}
	}
	m := newMatrix[E](len(rows), len(rows[0]), nil)
	m.row = func(at int) (unsafe.Pointer, int) { return address(rows[at]), len(rows[at]) }
	return m
}

// CSR views compressed sparse rows. Absent pairs are forbidden, and a stored zero is a cost.
func CSR[E Element, I Index](rows, cols int, offsets, indices []I, costs []E) Matrix[E] {
	m := newMatrix(rows, cols, costs)
	m.require(len(offsets)-1 == rows, "there must be one more offset than lines")
	m.require(len(indices) == len(costs), "the indices and costs differ in length")
	m.entries, m.offsets, m.indices = len(costs), address(offsets), address(indices)
	m.narrowIndices = isNarrow[I]()
	return m
}

// CSC views compressed sparse columns, as [CSR] does rows.
func CSC[E Element, I Index](rows, cols int, offsets, indices []I, costs []E) Matrix[E] {
	m := CSR(cols, rows, offsets, indices, costs)
	m.rows, m.cols, m.byColumn = rows, cols, true
	return m
}

// OnDemand describes costs that are never stored. fill writes all of a row's costs to out, the same
// each time, and must not keep out. Its error cancels the call, and is wrapped in the call's own.
// A batch with several threads calls it from several at once.
func OnDemand[T Cost](rows, cols int, fill func(row int, out []T) error) Matrix[T] {
	m := newMatrix[T](rows, cols, nil)
	m.fill = func(row int, out unsafe.Pointer) error {
		return fill(row, unsafe.Slice((*T)(out), cols))
	}
	return m
}

// Metric is a distance between points.
type Metric int

// The metrics. Squared is the square of Euclidean. GreatCircle takes latitude and longitude in
// radians. Integer coordinates can have only Squared, Manhattan and Chebyshev.
const (
	Squared     Metric = C.HUNGARIAN_METRIC_SQUARED
	Euclidean   Metric = C.HUNGARIAN_METRIC_EUCLIDEAN
	Manhattan   Metric = C.HUNGARIAN_METRIC_MANHATTAN
	Chebyshev   Metric = C.HUNGARIAN_METRIC_CHEBYSHEV
	Cosine      Metric = C.HUNGARIAN_METRIC_COSINE
	GreatCircle Metric = C.HUNGARIAN_METRIC_GREAT_CIRCLE
)

// Points makes the cost of a pair the distance between two points. Each slice holds one point after
// another, of dimensions coordinates each.
func Points[E Element](rowPoints, colPoints []E, dimensions int, metric Metric) Matrix[E] {
	each := max(dimensions, 1)
	m := newMatrix[E](len(rowPoints)/each, len(colPoints)/each, nil)
	m.require(dimensions > 0 && len(rowPoints)%each == 0 && len(colPoints)%each == 0,
		"each point must have the same number of coordinates, at least 1")
	m.rowPoints, m.colPoints, m.dimensions, m.metric = address(rowPoints), address(colPoints), dimensions, metric
	return m
}

// WidenFloat32 has the costs summed as float64. It copies nothing.
func WidenFloat32[E ~float32](m Matrix[E]) Matrix[float64] { return Matrix[float64](m) }

// WidenInt32 has the costs summed as int64. It copies nothing, and the int32 limits still forbid.
func WidenInt32[E ~int32](m Matrix[E]) Matrix[int64] { return Matrix[int64](m) }
