#include <hungarian.h>

int neighbour_catches_a_panic(void);

int main(void) {
    const int64_t costs[] = {1, 2, 0, 5};
    int64_t col_of_row[2], total = 0;
    const int status = hungarian_solve_i64(2, 2, costs, col_of_row, &total);
    return !(status == HUNGARIAN_OK && total == 2 && neighbour_catches_a_panic());
}
