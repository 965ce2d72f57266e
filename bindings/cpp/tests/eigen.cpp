#include "check.hpp"

#include <Eigen/Core>
#include <Eigen/SparseCore>

namespace h = hungarian;

template <class Matrix> static void check_optimal(const Matrix &costs) {
    const auto cost = [&](auto row, auto col) { return costs.coeff(row, col); };
    const auto best = h::solve(costs).value();
    double sum = 0;
    for (int row = 0; row < costs.rows(); ++row)
        sum += double(cost(row, best.col_of_row[std::size_t(row)]));
    CHECK(sum == double(best.total));
    CHECK(sum == all_totals(int(costs.rows()), int(costs.cols()), cost).front());
}

static void dense() {
    Eigen::MatrixXd costs(5, 6);
    for (int at = 0; at < 30; ++at) costs(at / 6, at % 6) = (at * at * 37 + at * 11) % 53;
    using RowMajor = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    const RowMajor by_row = costs.cast<float>();
    check_optimal(costs);
    check_optimal(by_row);
    check_optimal(costs.block(1, 2, 3, 4));
    check_optimal(by_row.block(1, 2, 3, 4));
    check_optimal(costs.leftCols(4).transpose());
    check_optimal(costs.row(2));
    check_optimal(costs.col(2).transpose());
    check_optimal(costs.array());
    check_optimal(Eigen::Matrix3i(costs.topLeftCorner(3, 3).cast<int>()));
    check_optimal(Eigen::Ref<const Eigen::MatrixXd>(costs.topRows(2)));
    check_optimal(Eigen::Map<Eigen::MatrixXd, 0, Eigen::Stride<10, 2>>(costs.data(), 3, 3));
    check_optimal((-costs).eval());
    CHECK(h::solve(Eigen::MatrixXd(0, 0))->pairs == 0);

    const h::problem view(costs);
    costs(4, 0) = -1000;
    CHECK(h::solve(view)->col_of_row[4] == 0);
    const Eigen::VectorXd skips = Eigen::VectorXd::Constant(5, -1);
    CHECK(h::solve(h::problem(costs).row_skip_costs(skips))->total == -1000);
    CHECK(h::solver().solve_batch(std::vector{costs, costs})[1]->col_of_row[4] == 0);
}

template <class Sparse> static void sparse() {
    Sparse costs(2, 3);
    costs.insert(0, 1) = 0;
    costs.insert(0, 2) = 7;
    costs.insert(1, 1) = 3;
    CHECK(h::solve(costs).code() == h::errc::invalid_argument);
    costs.makeCompressed();
    CHECK(h::solve(costs)->col_of_row == links{2, 1} && h::solve(costs)->total == 10);
    CHECK(h::solve(costs.transpose())->col_of_row == links{h::none, 1, 0});
    CHECK(h::solve(h::problem(costs).cost_limit(1))->col_of_row == links{1, h::none});
    CHECK(h::solve(Sparse(2, 2)).code() == h::errc::infeasible);
}

int main() {
    dense();
    sparse<Eigen::SparseMatrix<double>>();
    sparse<Eigen::SparseMatrix<float, Eigen::RowMajor>>();
    sparse<Eigen::SparseMatrix<int, Eigen::ColMajor, std::int64_t>>();
}
