package hungarian

// #include <hungarian.h>
import "C"

import (
	"fmt"
	"slices"
)

// Status is a kind of failure, to be tested for with errors.Is.
type Status int

const (
	// ErrInfeasible means that the allowed pairs admit no such assignment. [Cover] shows why.
	ErrInfeasible Status = C.HUNGARIAN_INFEASIBLE
	// ErrInvalidArgument means that the arguments describe no problem.
	ErrInvalidArgument Status = C.HUNGARIAN_INVALID_ARGUMENT
	// ErrInvalidCost means that a cost is NaN, or the infinity that would be infinitely good.
	ErrInvalidCost Status = C.HUNGARIAN_INVALID_COST
	// ErrOverflow means that a total or a dual does not fit. The optimal assignment comes with it.
	ErrOverflow Status = C.HUNGARIAN_OVERFLOW
	// ErrOutOfMemory means that an allocation failed, or that a size is beyond any memory.
	ErrOutOfMemory Status = C.HUNGARIAN_OUT_OF_MEMORY
	// ErrCancelled means that the context or a callback stopped the call.
	ErrCancelled Status = C.HUNGARIAN_CANCELLED
	// ErrUnsupported means that the call does not take this combination of options.
	ErrUnsupported Status = C.HUNGARIAN_UNSUPPORTED
	// ErrNotOptimal means that the assignment and the duals do not prove each other.
	ErrNotOptimal Status = C.HUNGARIAN_NOT_OPTIMAL
	// ErrInternal means a bug in the library.
	ErrInternal Status = C.HUNGARIAN_INTERNAL_ERROR
	// ErrCutOff means that no assignment is better than the problem's Cutoff.
	ErrCutOff Status = C.HUNGARIAN_CUT_OFF
)

func (s Status) Error() string {
	return "hungarian: " + C.GoString(C.hungarian_status_message(C.int(s)))
}

// Error is the type of every failure of one problem.
type Error struct {
	Status Status
	// Row and Col say where the input is at fault, or are [None].
	Row, Col int
	// Cause is the context's or a callback's error, a description of a bad argument, or nil.
	Cause error
	// Reason is the library's own words for the cause, or empty.
	Reason string
}

func (e *Error) Error() string {
	text := e.Status.Error()
	if e.Reason != "" {
		text += ": " + e.Reason
	}
	if e.Row != None {
		text += fmt.Sprint(", row ", e.Row)
	}
	if e.Col != None {
		text += fmt.Sprint(", column ", e.Col)
	}
	if e.Cause != nil {
		text += ": " + e.Cause.Error()
	}
	return text
}

// Unwrap lets errors.Is match both the status and the cause.
func (e *Error) Unwrap() []error { return withoutNil([]error{e.Status, e.Cause}) }

// BatchError has an element for each problem of a batch, which is nil where that one was solved.
type BatchError []error

func (e BatchError) Error() string {
	first := slices.IndexFunc(e, func(err error) bool { return err != nil })
	if first < 0 {
		return "hungarian: no problem failed"
	}
	return fmt.Sprintf("%v (problem %d; %d of %d failed)", e[first], first, len(e.Unwrap()), len(e))
}

// Unwrap lets errors.Is and errors.As match any of the failures.
func (e BatchError) Unwrap() []error { return withoutNil(slices.Clone(e)) }

func withoutNil(errs []error) []error {
	return slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

// flaw describes arguments that are wrong in a way that the library cannot see.
type flaw string

func (f flaw) Error() string { return string(f) }

func failure(status Status, cause error) *Error {
	return &Error{Status: status, Row: None, Col: None, Cause: cause}
}

// answered tells whether the outputs were written.
func answered(err error) bool {
	failed, ok := err.(*Error)
	return err == nil || ok && failed.Status == ErrOverflow
}
