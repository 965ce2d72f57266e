package hungarian

// #include <hungarian.h>
import "C"

// Option changes how a call works, and never its answer. A time limit is a context's deadline.
type Option func(*settings)

type settings struct {
	threads    int
	level      VectorLevel
	progress   func(done, total int)
	statistics *string
}

// WithThreads lets a call use this many threads, its caller's included. The default is 1.
func WithThreads(count int) Option { return func(s *settings) { s.threads = count } }

// WithProgress has report called about every millisecond of a long call, on the calling goroutine.
// done can fall as well as rise.
func WithProgress(report func(done, total int)) Option {
	return func(s *settings) { s.progress = report }
}

// WithStatistics sets *line to one line about the call's work, for people to read.
// Its wording may change.
func WithStatistics(line *string) Option { return func(s *settings) { s.statistics = line } }

// WithVectorLevel chooses other vector instructions than the CPU's best.
func WithVectorLevel(level VectorLevel) Option { return func(s *settings) { s.level = level } }

// VectorLevel is a set of vector instructions.
type VectorLevel int

// The vector levels.
const (
	Portable VectorLevel = C.HUNGARIAN_VECTOR_PORTABLE
	SSE2     VectorLevel = C.HUNGARIAN_VECTOR_SSE2
	SSE42    VectorLevel = C.HUNGARIAN_VECTOR_SSE42
	AVX2     VectorLevel = C.HUNGARIAN_VECTOR_AVX2
	AVX512   VectorLevel = C.HUNGARIAN_VECTOR_AVX512
	NEON     VectorLevel = C.HUNGARIAN_VECTOR_NEON
)

// BestVectorLevel is the level that calls use by default.
func BestVectorLevel() VectorLevel { return VectorLevel(C.hungarian_vector_level(nil)) }

// Version is the linked library's version.
func Version() string { return C.GoString(C.hungarian_version()) }
