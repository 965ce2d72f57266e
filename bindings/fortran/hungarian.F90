! libhungarian for Fortran 2008: matches rows to columns at least cost.
! Compile this one file with your program; it includes its neighbours.
!
!     use hungarian
!     costs(1, 2) = HUNGARIAN_FORBIDDEN_INTEGER_MAXIMIZING
!     call hungarian_solve(costs, col_of_row, total, maximize=.true.)
!
! Indices start at 1, and 0 means "none". A call that fails sets its optional stat to a
! HUNGARIAN_ status, and errmsg to the cause; without stat it stops the program, as ALLOCATE does.
! Fortran 77 programs call the subroutines of hungarian_77.inc. Licence: MIT OR Apache-2.0.

#include "hungarian_base.inc"
#include "hungarian_bounds.inc"

! Fortran has no templates, so the same text is included once for each type.

module hungarian_real
#define SUFFIX "f64"
#define WIDE_FORBIDDEN HUNGARIAN_FORBIDDEN_REAL64_MAXIMIZING, HUNGARIAN_FORBIDDEN_REAL64
#define NARROW_FORBIDDEN HUNGARIAN_FORBIDDEN_REAL32_MAXIMIZING, HUNGARIAN_FORBIDDEN_REAL32
#define TYPE_OF real
#define TYPE_CAST real
#define WIDE_KIND c_double
#define NARROW_KIND c_float
#define PROBLEM_TYPE hungarian_real_problem
#define SOLUTION_TYPE hungarian_real_solution
#include "hungarian_calls.inc"
end module

module hungarian_integer
#define SUFFIX "i64"
#define INTEGER_COSTS
#define WIDE_FORBIDDEN HUNGARIAN_FORBIDDEN_INT64_MAXIMIZING, HUNGARIAN_FORBIDDEN_INT64
#define NARROW_FORBIDDEN HUNGARIAN_FORBIDDEN_INT32_MAXIMIZING, HUNGARIAN_FORBIDDEN_INT32
#define TYPE_OF integer
#define TYPE_CAST int
#define WIDE_KIND c_int64_t
#define NARROW_KIND c_int32_t
#define PROBLEM_TYPE hungarian_integer_problem
#define SOLUTION_TYPE hungarian_integer_solution
#include "hungarian_calls.inc"
end module

module hungarian
    use hungarian_base, only: hungarian_solver, hungarian_message, hungarian_version, &
        HUNGARIAN_OK, HUNGARIAN_INFEASIBLE, HUNGARIAN_INVALID_ARGUMENT, HUNGARIAN_INVALID_COST, &
        HUNGARIAN_OVERFLOW, HUNGARIAN_OUT_OF_MEMORY, HUNGARIAN_CANCELLED, HUNGARIAN_UNSUPPORTED, &
        HUNGARIAN_NOT_OPTIMAL, HUNGARIAN_INTERNAL_ERROR, HUNGARIAN_CUT_OFF, &
        HUNGARIAN_METHOD_KUHN, HUNGARIAN_METHOD_MUNKRES, HUNGARIAN_METHOD_POTENTIALS, &
        HUNGARIAN_METHOD_DINIC_KRONROD_SORTED, HUNGARIAN_METHOD_DINIC_KRONROD, &
        HUNGARIAN_VECTOR_PORTABLE, HUNGARIAN_VECTOR_SSE2, HUNGARIAN_VECTOR_SSE42, &
        HUNGARIAN_VECTOR_AVX2, HUNGARIAN_VECTOR_AVX512, HUNGARIAN_VECTOR_NEON, &
        HUNGARIAN_METRIC_SQUARED, HUNGARIAN_METRIC_EUCLIDEAN, HUNGARIAN_METRIC_MANHATTAN, &
        HUNGARIAN_METRIC_CHEBYSHEV, HUNGARIAN_METRIC_COSINE, HUNGARIAN_METRIC_GREAT_CIRCLE, &
        HUNGARIAN_FORBIDDEN_INTEGER, HUNGARIAN_FORBIDDEN_INTEGER_MAXIMIZING, &
        HUNGARIAN_FORBIDDEN_INT32, HUNGARIAN_FORBIDDEN_INT32_MAXIMIZING, &
        HUNGARIAN_FORBIDDEN_INT64, HUNGARIAN_FORBIDDEN_INT64_MAXIMIZING, &
        HUNGARIAN_FORBIDDEN_REAL, HUNGARIAN_FORBIDDEN_REAL_MAXIMIZING, &
        HUNGARIAN_FORBIDDEN_REAL32, HUNGARIAN_FORBIDDEN_REAL32_MAXIMIZING, &
        HUNGARIAN_FORBIDDEN_REAL64, HUNGARIAN_FORBIDDEN_REAL64_MAXIMIZING
    use hungarian_real, only: hungarian_real_problem, hungarian_real_solution, &
        hungarian_dense, hungarian_sparse, hungarian_points, hungarian_on_demand, hungarian_forbidden, &
        hungarian_solve, hungarian_bottleneck, hungarian_k_best, hungarian_k_best_subsets, &
        hungarian_cover, hungarian_verify, hungarian_classic
    use hungarian_integer, only: hungarian_integer_problem, hungarian_integer_solution, &
        hungarian_dense, hungarian_sparse, hungarian_points, hungarian_on_demand, hungarian_forbidden, &
        hungarian_solve, hungarian_bottleneck, hungarian_k_best, hungarian_k_best_subsets, &
        hungarian_cover, hungarian_verify, hungarian_classic
    implicit none
end module

#define ELEMENT real
#define TYPE_CAST real
#define TYPE_OF real
#define PROBLEM_TYPE hungarian_real_problem
#define SOLUTION_TYPE hungarian_real_solution
#define XHUNG shung
#define XHUNGX shungx
#define XHUNGS shungs
#include "hungarian_77.inc"

#define ELEMENT double precision
#define TYPE_CAST real
#define TYPE_OF real
#define PROBLEM_TYPE hungarian_real_problem
#define SOLUTION_TYPE hungarian_real_solution
#define XHUNG dhung
#define XHUNGX dhungx
#define XHUNGS dhungs
#include "hungarian_77.inc"

#define ELEMENT integer
#define TYPE_CAST int
#define TYPE_OF integer
#define PROBLEM_TYPE hungarian_integer_problem
#define SOLUTION_TYPE hungarian_integer_solution
#define XHUNG ihung
#define XHUNGX ihungx
#define XHUNGS ihungs
#include "hungarian_77.inc"
