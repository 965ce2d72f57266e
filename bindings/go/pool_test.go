package hungarian

import (
	"runtime"
	"strconv"
	"testing"
	"time"
)

// Short strings are allocated as a solver that held only its handle would be, and in the same blocks.
func TestPooledSolversAreFreedBesideLiveStrings(t *testing.T) {
	const count = 50
	freed := make(chan struct{}, count)
	var neighbours []string
	for at := range count {
		neighbours = append(neighbours, strconv.Itoa(1000+at))
		s := solvers.New().(*solver)
		neighbours = append(neighbours, strconv.Itoa(2000+at))
		runtime.SetFinalizer(s, nil)
		runtime.SetFinalizer(s, func(s *solver) {
			s.free()
			freed <- struct{}{}
		})
	}
	runtime.GC()
	for at := range count {
		select {
		case <-freed:
		case <-time.After(time.Minute):
			t.Fatalf("only %d of %d solvers were freed", at, count)
		}
	}
	runtime.KeepAlive(neighbours)
}
