// Package hungarian matches rows to columns at least cost: the linear assignment problem.
//
// [Assign] solves a plain matrix. For anything more, describe the costs with a [Matrix], say what
// is wanted of them in a [Problem], and call [Solve]. Costs are read in place and never written.
//
// Every function may be called from many goroutines at once. The library's working memory is
// pooled between calls, and there is nothing to close.
//
// A panic in a callback cancels the call, and is raised again on the caller's goroutine once the
// library has returned. A callback must not call [runtime.Goexit], as testing's Fatal does.
//
// The package links libhungarian through pkg-config, and needs a 64-bit platform.
package hungarian
