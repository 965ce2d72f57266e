// libhungarian for C++17: matches rows to columns at least cost.
//
//     Eigen::MatrixXd costs = ...;                  // or vector<vector<T>>, T[R][C], mdspan
//     auto best = hungarian::solve(costs).value();  // throws hungarian::error
//     use(best.col_of_row, best.total);
//
//     hungarian::solver solver;                     // reusable memory and settings
//     auto found = solver.solve(hungarian::problem(costs).maximize().cost_limit(0.3));
//     if (!found) report(found.message());          // no exceptions needed
//
// hungarian.h says what each option means. Licence: MIT OR Apache-2.0.

#ifndef HUNGARIAN_HPP
#define HUNGARIAN_HPP

#if __cplusplus >= 201703L || (defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
// windows.h makes macros of these, which would break the standard headers too.
#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max
#include "hungarian/problem.hpp"
#include "hungarian/result.hpp"
#include "hungarian/solver.hpp"
#pragma pop_macro("max")
#pragma pop_macro("min")
#else
#error "hungarian.hpp needs C++17 or later; hungarian.h works with any C++"
#endif

#endif
