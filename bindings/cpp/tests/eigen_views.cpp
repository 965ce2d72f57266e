// Eigen objects whose elements do not lie where data() and size() suggest, or not for long.
#include "check.hpp"

#include <Eigen/Core>
#include <Eigen/SparseCore>

namespace h = hungarian;

static void vectors_may_have_strides() {
    Eigen::MatrixXd costs(3, 3), table(2, 4);
    costs << 4, 1, 3, 2, 0, 5, 3, 2, 2;
    table << 0.5, 9, 9, 5, -7, -7, -7, -7;
    const Eigen::MatrixXd &fixed = table;
    const auto skipping = h::problem(costs).row_skip_costs(fixed.row(0).head(3));
    CHECK(h::solve(skipping)->col_of_row == links{h::none, 1, 2});
    table(0, 0) = 9;
    CHECK(h::solve(skipping)->pairs == 3);
    CHECK(h::solve(h::problem(costs).col_skip_costs(fixed.row(0).tail(3)))->pairs == 3);
    CHECK(h::solve(h::row_major(fixed.row(0), 2, 2))->total == 14);
    CHECK(h::solve(h::col_major(costs.block(0, 0, 2, 2), 2, 2)).code() ==
          h::errc::invalid_argument);
    CHECK(h::solve(std::vector{fixed.row(0), fixed.row(1)}).code() == h::errc::invalid_argument);
}

static void temporaries_are_kept_alive() {
    Eigen::MatrixXd costs(2, 2);
    costs << 1, 2, 0, 5;
    const auto doubled = h::problem((costs * 2).eval());
    // This would take over the freed memory.
    const Eigen::MatrixXd zeros = Eigen::MatrixXd::Zero(2, 2);
    CHECK(h::solve(doubled)->total == 4 && h::solve(zeros)->total == 0);
    const auto view = h::problem(costs.transpose());
    costs(0, 0) = -9;
    CHECK(h::solve(view)->total == -4);
}

static void sparse_blocks_are_solved() {
    Eigen::SparseMatrix<double> costs(2, 3);
    costs.insert(0, 0) = 1;
    costs.insert(0, 1) = 0;
    costs.insert(1, 1) = 3;
    costs.insert(0, 2) = 7;
    costs.makeCompressed();
    CHECK(h::solve(costs.rightCols(2))->col_of_row == links{1, 0});
    CHECK(h::solve(costs.rightCols(2))->total == 10 && h::solve(costs.leftCols(2))->total == 4);
    CHECK(h::solve(costs.col(1))->col_of_row == links{0, h::none});
    CHECK(h::solve(costs.topRows(1))->col_of_row == links{1});
    CHECK(h::solve(costs.row(1))->total == 3);
    CHECK(h::solve(Eigen::SparseVector<double>(costs.col(2)))->total == 7);
}

int main() {
    vectors_may_have_strides();
    temporaries_are_kept_alive();
    sparse_blocks_are_solved();
}
