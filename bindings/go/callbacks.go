package hungarian

// #include <hungarian.h>
import "C"

import (
	"runtime/cgo"
	"unsafe"
)

// callback is the Go side of a C callback's context.
type callback struct {
	call     *call
	fill     func(row int, out unsafe.Pointer) error
	progress func(done, total int) error
	trace    func(rowDuals, colDuals, colOfRow unsafe.Pointer)
	// err is why it cancelled. One callback serves one problem, and so one thread at a time.
	err error
}

// dispatch runs a callback and returns 0 to go on. A panic must not unwind the library's frames.
func dispatch(context unsafe.Pointer, run func(*callback) error) (cancel C.int) {
	target := (*cgo.Handle)(context).Value().(*callback)
	panicked := &target.call.panicked
	cancel = 1
	if panicked.Load() != nil || target.err != nil {
		return
	}
	defer func() {
		if value := recover(); value != nil {
			kept := value
			panicked.CompareAndSwap(nil, &kept)
		}
	}()
	if target.err = run(target); target.err == nil {
		cancel = 0
	}
	return
}

//export hungarianGoFillRow
func hungarianGoFillRow(context unsafe.Pointer, row C.int64_t, out unsafe.Pointer) C.int {
	return dispatch(context, func(c *callback) error { return c.fill(int(row), out) })
}

//export hungarianGoProgress
func hungarianGoProgress(context unsafe.Pointer, done, total C.int64_t) C.int {
	return dispatch(context, func(c *callback) error { return c.progress(int(done), int(total)) })
}

//export hungarianGoTrace
func hungarianGoTrace(context, rowDuals, colDuals, colOfRow unsafe.Pointer) {
	dispatch(context, func(c *callback) error {
		c.trace(rowDuals, colDuals, colOfRow)
		return nil
	})
}
