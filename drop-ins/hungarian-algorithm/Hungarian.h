/* The interface of the class HungarianAlgorithm, served by libhungarian. */
#ifndef LIBHUNGARIAN_HUNGARIAN_ALGORITHM_H
#define LIBHUNGARIAN_HUNGARIAN_ALGORITHM_H

/* Where the file system ignores case, this file is also what <hungarian.h> finds. */
#include <libhungarian.h>

#ifdef __cplusplus

/* Callers count on getting these three lines from here. */
#include <iostream>
#include <vector>
using namespace std;

class HungarianAlgorithm {
  public:
    HungarianAlgorithm();
    ~HungarianAlgorithm();

    /* Refills `assignment` with each row's column, or -1, and returns the least total.
     * A cost that is infinite or NaN forbids its pair, and as many pairs are made as can be.
     * If the rows differ in length, or the library has no memory, no pair is made and it is NaN. */
    double Solve(vector<vector<double>> &costs, vector<int> &assignment);
};

#endif
#endif
