// Follows three targets from frame to frame, and leaves a target alone if nothing is near it.
#include <hungarian.hpp>

#include <cmath>
#include <iostream>

int main() {
    const std::vector<double> targets = {1.0, 4.0, 9.0};
    const std::vector<std::vector<double>> frames = {{4.2, 0.9, 9.3}, {1.2, 20.0, 3.8}};

    hungarian::solver solver;
    hungarian::solution<double> match;
    for (const auto &seen : frames) {
        std::vector<double> distances;
        for (double target : targets)
            for (double position : seen) distances.push_back(std::abs(target - position));

        auto problem = hungarian::row_major(distances, 3, 3).cost_limit(2.0).warm_start(match);
        solver.solve_into(problem, match).check();
        for (hungarian::index col : match.col_of_row)
            std::cout << (col == hungarian::none ? "lost" : std::to_string(col)) << ' ';
        std::cout << "distance " << match.total << '\n';
    }
}
