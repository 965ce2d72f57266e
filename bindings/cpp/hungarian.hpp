// libhungarian for C++17: matches rows to columns at least cost.
//
//     Eigen::MatrixXd costs = ...;                  // or vector<vector<T>>, T[R][C],
//     row_major(...) auto best = hungarian::solve(costs).value();  // throws hungarian::error
//     use(best.col_of_row, best.total);
//
//     hungarian::solver solver;                     // reusable memory and settings
//     auto found = solver.solve(hungarian::problem(costs).maximize().cost_limit(0.3));
//     if (!found) report(found.message());          // no exceptions needed
//
// hungarian.h says what each option means. Licence: MIT OR Apache-2.0.

#ifndef HUNGARIAN_HPP
#define HUNGARIAN_HPP

#include "hungarian/problem.hpp"
#include "hungarian/result.hpp"
#include "hungarian/solver.hpp"

#endif
