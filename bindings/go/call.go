package hungarian

/*
#cgo pkg-config: hungarian
#include <hungarian.h>

extern int hungarianGoFillRow(void *, int64_t, void *);
extern int hungarianGoProgress(void *, int64_t, int64_t);
extern void hungarianGoTrace(void *, void *, void *, void *);
*/
import "C"

import (
	"context"
	"errors"
	"math"
	"runtime"
	"runtime/cgo"
	"sync"
	"sync/atomic"
	"unsafe"
)

// Problems of either kind are built in the _f64 structs, whose layout their twins share.
type (
	rawProblem  = C.hungarian_problem_f64
	rawSolution = C.hungarian_solution_f64
)

func twinProblem(p *rawProblem) *C.hungarian_problem_i64 {
	return (*C.hungarian_problem_i64)(unsafe.Pointer(p))
}

func twinSolution(s *rawSolution) *C.hungarian_solution_i64 {
	return (*C.hungarian_solution_i64)(unsafe.Pointer(s))
}

// sameBits moves a cost into or out of a field of the _f64 structs.
func sameBits[To, From Cost](value From) To { return *(*To)(unsafe.Pointer(&value)) }

type solver struct {
	handle *C.hungarian_solver
	// Go packs objects of under 16 bytes that hold none of its pointers into shared blocks, and
	// runs their finalizers only once the whole block is dead. The buffer keeps this one apart.
	statistics [C.HUNGARIAN_STATISTICS_BYTES]C.char
}

func (s *solver) free() { C.hungarian_solver_free(s.handle) }

var solvers = sync.Pool{New: func() any {
	s := &solver{handle: C.hungarian_solver_new()}
	runtime.SetFinalizer(s, (*solver).free)
	return s
}}

// call holds what one crossing of the C boundary has lent to the library.
type call struct {
	pinner     runtime.Pinner
	handles    []cgo.Handle
	solver     *solver
	watch      callback
	statistics *string
	panicked   atomic.Pointer[any]
}

// release must be deferred. It raises a callback's panic again.
func (c *call) release() {
	if c.solver != nil {
		if c.statistics != nil {
			text := &c.solver.statistics[0]
			C.hungarian_solver_statistics(c.solver.handle, text, C.HUNGARIAN_STATISTICS_BYTES)
			*c.statistics = C.GoString(text)
		}
		C.hungarian_solver_set_progress(c.solver.handle, nil, nil)
		solvers.Put(c.solver)
	}
	for _, handle := range c.handles {
		handle.Delete()
	}
	c.pinner.Unpin()
	if value := c.panicked.Load(); value != nil {
		panic(*value)
	}
}

func (c *call) pin(pointer unsafe.Pointer) unsafe.Pointer {
	if pointer != nil {
		c.pinner.Pin(pointer)
	}
	return pointer
}

func (c *call) pinInts(values []int) *C.int64_t { return (*C.int64_t)(c.pin(address(values))) }

// pinRows returns an array of the rows' addresses, or nil for any other form of costs.
// C may read a Go pointer out of Go memory only while both are pinned.
func (c *call) pinRows(m *storage) unsafe.Pointer {
	if m.row == nil || m.cols == 0 {
		return nil
	}
	starts := make([]unsafe.Pointer, m.rows)
	for at := range starts {
		first, _ := m.row(at)
		starts[at] = c.pin(first)
	}
	return c.pin(address(starts))
}

// register returns the context by which the library's callbacks find target.
func (c *call) register(target *callback) unsafe.Pointer {
	target.call = c
	handle := cgo.NewHandle(target)
	c.handles = append(c.handles, handle)
	return c.pin(unsafe.Pointer(&handle))
}

func (c *call) tracer(trace func(rowDuals, colDuals, colOfRow unsafe.Pointer)) (*[0]byte, unsafe.Pointer) {
	return (*[0]byte)(C.hungarianGoTrace), c.register(&callback{trace: trace})
}

// contextError is nil while ctx is live. It matches both ctx.Err and the context's cause.
func contextError(ctx context.Context) error {
	err := ctx.Err()
	if cause := context.Cause(ctx); err != nil && !errors.Is(cause, err) {
		return errors.Join(err, cause)
	}
	return err
}

// start borrows a solver, and sets it up to heed the context and the options.
func (c *call) start(ctx context.Context, options []Option) (*C.hungarian_solver, error) {
	if err := contextError(ctx); err != nil {
		return nil, failure(ErrCancelled, err)
	}
	chosen := settings{threads: 1, level: BestVectorLevel()}
	for _, option := range options {
		option(&chosen)
	}
	borrowed := solvers.Get().(*solver)
	handle := borrowed.handle
	if handle == nil {
		return nil, failure(ErrOutOfMemory, nil)
	}
	c.solver = borrowed

	status := C.hungarian_solver_set_threads(handle, toCInt(chosen.threads))
	if status == C.HUNGARIAN_OK {
		status = C.hungarian_solver_set_vector_level(handle, toCInt(int(chosen.level)))
	}
	if status != C.HUNGARIAN_OK {
		return nil, failure(Status(status), flaw("an option was refused"))
	}
	if ctx.Done() != nil || chosen.progress != nil {
		c.watch.progress = func(done, total int) error {
			if chosen.progress != nil {
				chosen.progress(done, total)
			}
			return contextError(ctx)
		}
		C.hungarian_solver_set_progress(handle, (*[0]byte)(C.hungarianGoProgress), c.register(&c.watch))
	}
	c.statistics = chosen.statistics
	return handle, nil
}

func toCInt(value int) C.int { return C.int(max(min(value, math.MaxInt32), math.MinInt32)) }

// check finds what must be refused before outputs are allocated or slices are lent.
func (p *Problem[T]) check() error {
	m := p.Costs.storage
	m.require(p.RowSkipCosts == nil || len(p.RowSkipCosts) == m.rows, "there must be one skip cost for each row")
	m.require(p.ColSkipCosts == nil || len(p.ColSkipCosts) == m.cols, "there must be one skip cost for each column")
	m.require(p.RowMinPairs.fits(m.rows) && p.RowMaxPairs.fits(m.rows), "there must be one bound for each row")
	m.require(p.ColMinPairs.fits(m.cols) && p.ColMaxPairs.fits(m.cols), "there must be one bound for each column")
	m.require(!p.hasAmounts() || len(p.RowAmounts) == m.rows && len(p.ColAmounts) == m.cols, "there must be one amount for each line")
	// Go allows a conversion from any Matrix to any other.
	m.require(!(m.floats && !isFloat[T]() || m.integers && isFloat[T]()), "a conversion cannot change the kind of the costs")
	for at := 0; m.row != nil && at < m.rows; at++ {
		_, length := m.row(at)
		m.require(length == m.cols, "the rows differ in length")
	}
	if m.flaw != nil {
		return failure(ErrInvalidArgument, m.flaw)
	}
	if max(m.rows, m.cols) > math.MaxInt32 {
		return failure(ErrOutOfMemory, nil)
	}
	return nil
}

// lend describes a checked problem in raw. It returns the callback of on-demand costs, or nil.
func (p *Problem[T]) lend(c *call, raw *rawProblem) (filler *callback) {
	m := &p.Costs.storage
	raw.size = C.sizeof_hungarian_problem_f64
	raw.rows, raw.cols, raw.entries = C.int64_t(m.rows), C.int64_t(m.cols), C.int64_t(m.entries)
	raw.row_stride, raw.col_stride = C.int64_t(m.rowStride), C.int64_t(m.colStride)
	costs, starts := c.pin(m.costs), c.pinRows(m)
	rowPoints, colPoints := c.pin(m.rowPoints), c.pin(m.colPoints)
	if m.narrowCosts {
		raw.costs32, raw.cost_rows32 = (*C.float)(costs), (**C.float)(starts)
		raw.row_points32, raw.col_points32 = (*C.float)(rowPoints), (*C.float)(colPoints)
	} else {
		raw.costs, raw.cost_rows = (*C.double)(costs), (**C.double)(starts)
		raw.row_points, raw.col_points = (*C.double)(rowPoints), (*C.double)(colPoints)
	}
	raw.dimensions, raw.metric = C.int64_t(m.dimensions), C.int64_t(m.metric)
	if m.narrowIndices {
		raw.offsets32, raw.indices32 = (*C.int32_t)(c.pin(m.offsets)), (*C.int32_t)(c.pin(m.indices))
	} else {
		raw.offsets, raw.indices = (*C.int64_t)(c.pin(m.offsets)), (*C.int64_t)(c.pin(m.indices))
	}
	if m.fill != nil {
		filler = &callback{fill: m.fill}
		raw.fill_row, raw.context = (*[0]byte)(C.hungarianGoFillRow), c.register(filler)
	}
	raw.row_skip_costs = (*C.double)(c.pin(address(p.RowSkipCosts)))
	raw.col_skip_costs = (*C.double)(c.pin(address(p.ColSkipCosts)))
	if p.CostLimit != nil {
		raw.cost_limit = sameBits[C.double](*p.CostLimit)
	}
	raw.row_min_pairs, raw.row_max_pairs = c.pinInts(p.RowMinPairs.spread(m.rows)), c.pinInts(p.RowMaxPairs.spread(m.rows))
	raw.col_min_pairs, raw.col_max_pairs = c.pinInts(p.ColMinPairs.spread(m.cols)), c.pinInts(p.ColMaxPairs.spread(m.cols))
	if p.FixedPairs != nil {
		raw.pairs = C.int64_t(*p.FixedPairs)
	}
	if p.Cutoff != nil {
		raw.cutoff = sameBits[C.double](*p.Cutoff)
	}
	raw.row_amounts = (*C.double)(c.pin(address(p.RowAmounts)))
	raw.col_amounts = (*C.double)(c.pin(address(p.ColAmounts)))
	if p.FixedAmount != nil {
		raw.amount = sameBits[C.double](*p.FixedAmount)
	}
	flag := func(bit C.uint32_t, on bool) {
		if on {
			raw.flags |= bit
		}
	}
	flag(C.HUNGARIAN_MAXIMIZE, p.Maximize)
	flag(C.HUNGARIAN_PARTIAL, p.Partial)
	flag(C.HUNGARIAN_COST_LIMIT, p.CostLimit != nil)
	flag(C.HUNGARIAN_NAN_FORBIDS, p.NaNForbids)
	flag(C.HUNGARIAN_FIXED_PAIRS, p.FixedPairs != nil)
	flag(C.HUNGARIAN_FIXED_AMOUNT, p.FixedAmount != nil)
	flag(C.HUNGARIAN_SMALLEST_DUALS, p.SmallestDuals)
	flag(C.HUNGARIAN_BY_COLUMN, m.byColumn)
	flag(C.HUNGARIAN_WARM_START, p.WarmStart != nil && len(p.WarmStart.ColOfRow)+len(p.WarmStart.ColDuals) > 0)
	flag(C.HUNGARIAN_RESUME, p.Resume && !p.Partial && p.WarmStart != nil &&
		len(p.WarmStart.RowDuals) == m.rows && len(p.WarmStart.ColDuals) == m.cols)
	flag(C.HUNGARIAN_CUTOFF, p.Cutoff != nil)
	return filler
}

// refill returns length elements, in the memory of into if it is large enough.
// They start as from, which may be into itself, and go on as padding.
func refill[E any](into, from []E, length int, padding E) []E {
	if cap(into) < length {
		into = make([]E, length)
	}
	into = into[:length]
	for at := copy(into, from); at < length; at++ {
		into[at] = padding
	}
	return into
}

// prepare sizes the solution for a checked problem, and puts the hints into it.
func (s *Solution[T]) prepare(p *Problem[T]) {
	var hints Solution[T]
	if p.WarmStart != nil {
		hints = *p.WarmStart
	}
	rows, cols := p.Costs.Dims()
	unless := func(leftOut bool, length int) int {
		if leftOut {
			return 0
		}
		return length
	}
	noDuals := !p.Duals && !p.SmallestDuals && (p.WarmStart == nil || p.Partial)
	s.ColOfRow = refill(s.ColOfRow, hints.ColOfRow, unless(p.hasAmounts() || p.RowMaxPairs.allowsSeveral(), rows), None)
	s.RowOfCol = refill(s.RowOfCol, nil, unless(p.hasAmounts() || p.ColMaxPairs.allowsSeveral(), cols), None)
	s.RowDuals = refill(s.RowDuals, hints.RowDuals, unless(noDuals, rows), 0)
	s.ColDuals = refill(s.ColDuals, hints.ColDuals, unless(noDuals, cols), 0)
	s.makeRoom(p.pairRoom())
	s.PairAmounts, s.Moved = refill(s.PairAmounts, nil, unless(!p.hasAmounts(), len(s.PairRows)), 0), 0
}

func (s *Solution[T]) makeRoom(pairs int) {
	s.PairRows, s.PairCols, s.Pairs = refill(s.PairRows, nil, pairs, None), refill(s.PairCols, nil, pairs, None), 0
}

// lacksRoom never holds with amounts, whose pairs are fewer than the lines.
func lacksRoom(status C.int, raw *rawSolution) bool {
	return status == C.HUNGARIAN_INVALID_ARGUMENT && raw.pairs > raw.pair_room
}

func (s *Solution[T]) lend(c *call, raw *rawSolution) {
	raw.size = C.sizeof_hungarian_solution_f64
	raw.col_of_row, raw.row_of_col = c.pinInts(s.ColOfRow), c.pinInts(s.RowOfCol)
	raw.pair_rows, raw.pair_cols = c.pinInts(s.PairRows), c.pinInts(s.PairCols)
	raw.pair_room = C.int64_t(len(s.PairRows))
	raw.pair_amounts, raw.moved = (*C.double)(c.pin(address(s.PairAmounts))), sameBits[C.double](s.Moved)
	raw.row_duals = (*C.double)(c.pin(address(s.RowDuals)))
	raw.col_duals = (*C.double)(c.pin(address(s.ColDuals)))
	raw.total, raw.pairs = sameBits[C.double](s.Total), C.int64_t(s.Pairs)
	raw.fault_row, raw.fault_col = None, None
}

func (s *Solution[T]) collect(raw *rawSolution) {
	s.Total, s.Pairs = sameBits[T](raw.total), int(raw.pairs)
	listed := 0
	if raw.status == C.HUNGARIAN_OK || raw.status == C.HUNGARIAN_OVERFLOW {
		listed = min(s.Pairs, len(s.PairRows))
	}
	s.PairRows, s.PairCols = s.PairRows[:listed], s.PairCols[:listed]
	s.PairAmounts, s.Moved = s.PairAmounts[:min(listed, len(s.PairAmounts))], sameBits[T](raw.moved)
}

// outcome turns a status into an error. raw and filler may be nil.
func (c *call) outcome(status C.int, raw *rawSolution, filler *callback) error {
	if status == C.HUNGARIAN_OK {
		return nil
	}
	err := failure(Status(status), nil)
	if raw != nil {
		err.Row, err.Col, err.Reason = int(raw.fault_row), int(raw.fault_col), C.GoString(raw.reason)
	}
	if filler != nil && filler.err != nil {
		err.Cause = filler.err
	} else if err.Status == ErrCancelled {
		err.Cause = c.watch.err
	}
	return err
}

// explain is outcome for a call that writes no solution. A plain solve meets bad input too, and says
// what it is.
func (c *call) explain(status C.int, from *rawProblem, filler *callback, run entry) error {
	if status == C.HUNGARIAN_INVALID_ARGUMENT || status == C.HUNGARIAN_INVALID_COST {
		to := &rawSolution{size: C.sizeof_hungarian_solution_f64}
		if run(c, nil, from, to) == status {
			return c.outcome(status, to, filler)
		}
	}
	return c.outcome(status, nil, filler)
}

// entry calls one of the C functions that fill in a solution.
type entry func(c *call, solver *C.hungarian_solver, from *rawProblem, to *rawSolution) C.int

func (s *Solution[T]) solve(ctx context.Context, p *Problem[T], options []Option, enter entry) error {
	if err := p.check(); err != nil {
		return err
	}
	c := new(call)
	defer c.release()
	solver, err := c.start(ctx, options)
	if err != nil {
		return err
	}
	// The problem first, since s may be its warm start.
	from, to := new(rawProblem), new(rawSolution)
	filler := p.lend(c, from)
	s.prepare(p)
	s.lend(c, to)
	return s.finish(c, enter(c, solver, from, to), from, to, filler, enter)
}

// finish collects an answer, after a second try if the pair list was too short for it.
func (s *Solution[T]) finish(c *call, status C.int, from *rawProblem, to *rawSolution, filler *callback, enter entry) error {
	if lacksRoom(status, to) {
		s.makeRoom(int(to.pairs))
		s.lend(c, to)
		status = enter(c, c.solver.handle, from, to)
	}
	s.collect(to)
	return c.outcome(status, to, filler)
}

func solveAnew[T Cost](ctx context.Context, p *Problem[T], options []Option, enter entry) (*Solution[T], error) {
	s := new(Solution[T])
	err := s.solve(ctx, p, options, enter)
	if !answered(err) {
		return nil, err
	}
	return s, err
}
