! The structs and functions of hungarian.h, for one type of cost.

    type, bind(c) :: raw_problem
        integer(c_int32_t) :: size = 0, flags = HUNGARIAN_ONE_BASED
        integer(c_int64_t) :: rows = 0, cols = 0
        type(c_ptr) :: costs = c_null_ptr, costs32 = c_null_ptr
        integer(c_int64_t) :: row_stride = 0, col_stride = 0, entries = 0
        type(c_ptr) :: offsets = c_null_ptr, indices = c_null_ptr, offsets32 = c_null_ptr, indices32 = c_null_ptr
        type(c_funptr) :: fill_row = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        TYPE_OF(WIDE_KIND) :: cost_limit = 0
        type(c_ptr) :: row_skip_costs = c_null_ptr, col_skip_costs = c_null_ptr
        type(c_ptr) :: cost_rows = c_null_ptr, cost_rows32 = c_null_ptr
        type(c_ptr) :: row_min_pairs = c_null_ptr, row_max_pairs = c_null_ptr
        type(c_ptr) :: col_min_pairs = c_null_ptr, col_max_pairs = c_null_ptr
        integer(c_int64_t) :: pairs = 0
        type(c_ptr) :: row_points = c_null_ptr, col_points = c_null_ptr, row_points32 = c_null_ptr, col_points32 = c_null_ptr
        integer(c_int64_t) :: dimensions = 0, metric = 0
        TYPE_OF(WIDE_KIND) :: cutoff = 0
        type(c_ptr) :: row_amounts = c_null_ptr, col_amounts = c_null_ptr
        TYPE_OF(WIDE_KIND) :: amount = 0
    end type

    type, bind(c) :: raw_solution
        integer(c_int32_t) :: size = 0, status = HUNGARIAN_INTERNAL_ERROR
        type(c_ptr) :: col_of_row = c_null_ptr, row_of_col = c_null_ptr, row_duals = c_null_ptr, col_duals = c_null_ptr
        TYPE_OF(WIDE_KIND) :: total = 0
        integer(c_int64_t) :: pairs = 0, fault_row = 0, fault_col = 0
        type(c_ptr) :: reason = c_null_ptr, pair_rows = c_null_ptr, pair_cols = c_null_ptr
        integer(c_int64_t) :: pair_room = 0
        type(c_ptr) :: pair_amounts = c_null_ptr
        TYPE_OF(WIDE_KIND) :: moved = 0
    end type

    interface
        integer(c_int) function c_run(solver, problem, solution) &
            bind(c, name="hungarian_run_"//SUFFIX)
            import
            type(c_ptr), value :: solver
            type(raw_problem), intent(in) :: problem
            type(raw_solution), intent(inout) :: solution
        end function
        integer(c_int) function c_run_batch(solver, count, problems, solutions) &
            bind(c, name="hungarian_run_batch_"//SUFFIX)
            import
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: count
            type(raw_problem), intent(in) :: problems(*)
            type(raw_solution), intent(inout) :: solutions(*)
        end function
        integer(c_int) function c_bottleneck(solver, problem, solution) &
            bind(c, name="hungarian_bottleneck_"//SUFFIX)
            import
            type(c_ptr), value :: solver
            type(raw_problem), intent(in) :: problem
            type(raw_solution), intent(inout) :: solution
        end function
        integer(c_int) function c_k_best(solver, problem, k, cols_of_rows, totals, found) &
            bind(c, name="hungarian_k_best_"//SUFFIX)
            import
            type(c_ptr), value :: solver
            type(raw_problem), intent(in) :: problem
            integer(c_int64_t), value :: k
            integer(c_int64_t), intent(inout) :: cols_of_rows(*), found
            TYPE_OF(WIDE_KIND), intent(inout) :: totals(*)
        end function
        integer(c_int) function c_k_best_subsets(solver, problem, subsets, weights, row_in_subset, col_in_subset, &
                                                 k, subset_of, cols_of_rows, objectives, found) &
            bind(c, name="hungarian_k_best_subsets_"//SUFFIX)
            import
            type(c_ptr), value :: solver
            type(raw_problem), intent(in) :: problem
            integer(c_int64_t), value :: subsets, k
            TYPE_OF(WIDE_KIND), intent(in) :: weights(*)
            integer(c_int8_t), intent(in) :: row_in_subset(*), col_in_subset(*)
            integer(c_int64_t), intent(inout) :: subset_of(*), cols_of_rows(*), found
            TYPE_OF(WIDE_KIND), intent(inout) :: objectives(*)
        end function
        integer(c_int) function c_cover(solver, problem, solution, row_in_cover, col_in_cover) &
            bind(c, name="hungarian_cover_"//SUFFIX)
            import
            type(c_ptr), value :: solver
            type(raw_problem), intent(in) :: problem
            type(raw_solution), intent(inout) :: solution
            integer(c_int8_t), intent(inout) :: row_in_cover(*), col_in_cover(*)
        end function
        integer(c_int) function c_verify(problem, solution) &
            bind(c, name="hungarian_verify_"//SUFFIX)
            import
            type(raw_problem), intent(in) :: problem
            type(raw_solution), intent(in) :: solution
        end function
        integer(c_int) function c_run_classic(method, problem, solution, trace, context) &
            bind(c, name="hungarian_run_classic_"//SUFFIX)
            import
            integer(c_int), value :: method
            type(raw_problem), intent(in) :: problem
            type(raw_solution), intent(inout) :: solution
            type(c_funptr), value :: trace
            type(c_ptr), value :: context
        end function
    end interface
