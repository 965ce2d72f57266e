/* Gives each of three workers a job, so that the work takes the fewest hours. */
#include <hungarian.h>
#include <math.h>
#include <stdio.h>

enum { WORKERS = 3, JOBS = 4 };

int main(void) {
    /* INFINITY marks a job that a worker cannot do. */
    const double hours[WORKERS][JOBS] = {
        {4, 1, 3, 9},
        {2, 0.5, 5, INFINITY},
        {3, 2, 2, 7},
    };
    int64_t job_of_worker[WORKERS];
    double total;

    int status = hungarian_solve_f64(WORKERS, JOBS, &hours[0][0], job_of_worker, &total);
    if (status != HUNGARIAN_OK) {
        fprintf(stderr, "%s\n", hungarian_status_message(status));
        return 1;
    }
    for (int worker = 0; worker < WORKERS; worker++) {
        int job = (int)job_of_worker[worker];
        printf("worker %d takes job %d (%g h)\n", worker, job, hours[worker][job]);
    }
    printf("total: %g h\n", total);
    return 0;
}
