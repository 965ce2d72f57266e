! The body of the modules hungarian_real and hungarian_integer: problems, solutions and calls.
! Procedures are recursive so that their locals are on the stack, and threads may share them.
    use hungarian_base
    use hungarian_bounds
    implicit none
    private
    public :: PROBLEM_TYPE, SOLUTION_TYPE, raw_problem, raw_solution
    public :: hungarian_dense, hungarian_sparse, hungarian_points, hungarian_on_demand, hungarian_forbidden
    public :: hungarian_solve, hungarian_bottleneck, hungarian_k_best, hungarian_k_best_subsets
    public :: hungarian_cover, hungarian_verify, hungarian_classic

#include "hungarian_c.inc"

! -fdefault-real-8 makes DOUBLE PRECISION a real of 16 bytes.
#if defined(__GFC_REAL_16__) && !defined(INTEGER_COSTS)
#define HAS_QUAD
#endif

    abstract interface
        !> Writes all the costs of a row, the same each time.
        subroutine fill_subroutine(row, costs)
            import
            integer, intent(in) :: row
            TYPE_OF(WIDE_KIND), intent(out) :: costs(:)
        end subroutine
        !> Is shown the state of a classic method at the start, and after each change of its duals.
        subroutine trace_subroutine(row_duals, col_duals, col_of_row)
            import
            TYPE_OF(WIDE_KIND), intent(in) :: row_duals(:), col_duals(:)
            integer, intent(in) :: col_of_row(:)
        end subroutine
    end interface

    !> Costs from hungarian_dense, hungarian_sparse, hungarian_points or hungarian_on_demand, and
    !> what is wanted of them: by default, the min(rows, cols) pairs of least total.
    !> partial, cost_limit, fixed_pairs, fixed_amount and the skip costs exclude one another.
    type :: PROBLEM_TYPE
        logical :: maximize = .false.
        !> NaN forbids a pair, where it would be an error.
        logical :: nan_forbids = .false.
        !> As many pairs as possible, and among those the best total.
        logical :: partial = .false.
        !> Any number of pairs, with the best sum of (cost - cost_limit). Integer costs have no
        !> fractional limit, since assignment would truncate it, and their infinite one is partial.
        TYPE_OF(WIDE_KIND), allocatable :: cost_limit
        !> Any number of pairs. Each line left out adds its skip cost to the objective.
        TYPE_OF(WIDE_KIND), allocatable :: row_skip_costs(:), col_skip_costs(:)
        !> Also find the duals, which hungarian_verify needs.
        logical :: duals = .false.
        !> Start from what the solution already holds. It implies duals, except with partial.
        logical :: warm_start = .false.
        !> Find the one set of duals in which those of the longer side are nearest to 0.
        logical :: smallest_duals = .false.
        !> Also list the pairs. The five components below imply it.
        logical :: pair_list = .false.
        !> Each line is in at least its minimum of pairs, by default 0, and at most its maximum, by
        !> default 1. No pair is chosen twice. Assign one integer, or an array with one for each line.
        type(hungarian_bound) :: row_min_pairs = hungarian_bound(), row_max_pairs = hungarian_bound()
        type(hungarian_bound) :: col_min_pairs = hungarian_bound(), col_max_pairs = hungarian_bound()
        !> Exactly this many pairs.
        integer(c_int64_t), allocatable :: fixed_pairs
        !> A warm start that reads only the costs that it needs. It promises that the solution holds an
        !> optimum of earlier costs, which have since only got worse, but for the rows that it leaves out.
        !> If the solution has another shape or no duals, this is a plain warm start.
        logical :: resume = .false.
        !> Fail with HUNGARIAN_CUT_OFF unless the objective can be better. The k best stop before the first
        !> assignment that is not.
        TYPE_OF(WIDE_KIND), allocatable :: cutoff
        !> Optimal transport. A line moves at most its amount, and a pair may carry any part. By default the lesser
        !> of the two sums is moved. Limits and skip costs are for each unit. The answer is the pair list.
        TYPE_OF(WIDE_KIND), allocatable :: row_amounts(:), col_amounts(:)
        !> With amounts, move exactly this much.
        TYPE_OF(WIDE_KIND), allocatable :: fixed_amount
        type(raw_problem), private :: raw = raw_problem()
        character(reason_length), private :: flaw = ""
        procedure(fill_subroutine), pointer, nopass, private :: fill => null()
    end type

    !> An answer. Its arrays are reused for as long as the shape stays the same.
    type :: SOLUTION_TYPE
        !> The partner of each line, or 0. Empty for a side on which a line may have several.
        integer(c_int64_t), allocatable :: col_of_row(:), row_of_col(:)
        !> Empty unless the problem asked for duals.
        TYPE_OF(WIDE_KIND), allocatable :: row_duals(:), col_duals(:)
        !> The sum of the costs of the chosen pairs, each times its amount, and their number.
        TYPE_OF(WIDE_KIND) :: total = 0
        integer :: pairs = 0
        !> How the call ended for this problem, and where its input is at fault, if anywhere.
        integer :: status = HUNGARIAN_OK, fault_row = 0, fault_col = 0
        !> The cause of a failure, in words.
        character(reason_length) :: reason = ""
        !> The chosen pairs, by row and then by column. Empty unless the problem has a pair list.
        integer(c_int64_t), allocatable :: pair_rows(:), pair_cols(:)
        !> What each of those pairs carries. Empty unless the problem has amounts.
        TYPE_OF(WIDE_KIND), allocatable :: pair_amounts(:)
        !> Their sum, or without amounts the number of pairs.
        TYPE_OF(WIDE_KIND) :: moved = 0
    end type

    !> A problem as the library takes it, with the arrays that were made for that.
    type :: lending
        type(raw_problem) :: from
        type(hungarian_bound) :: spread(4)
        character(reason_length) :: flaw = ""
    end type

    integer, parameter :: best_total = 1, best_worst_pair = 2, covering_lines = 3, classic_method = 4

    !> One of the calls that fill in a solution, and its further arguments.
    type :: question
        integer :: for = best_total
        integer(c_int8_t), allocatable :: row_in_cover(:), col_in_cover(:)
        integer(c_int) :: method = 0
        type(c_funptr) :: trace = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
    end type

    type :: tracer
        procedure(trace_subroutine), pointer, nopass :: trace => null()
        integer(c_int64_t) :: rows = 0, cols = 0
    end type

    interface hungarian_dense
        module procedure dense_wide, dense_narrow
    end interface
    interface hungarian_sparse
        module procedure sparse_wide_32, sparse_wide_64, sparse_narrow_32, sparse_narrow_64
    end interface
    interface hungarian_points
        module procedure points_wide, points_narrow
    end interface
    interface hungarian_forbidden
        module procedure forbidden_wide, forbidden_narrow
    end interface
    interface hungarian_on_demand
        module procedure on_demand
    end interface
    interface hungarian_solve
        module procedure solve_wide, solve_narrow, solve, solve_batch
#ifdef HAS_QUAD
        module procedure solve_quad
#endif
    end interface
    interface hungarian_bottleneck
        module procedure bottleneck
    end interface
    interface hungarian_k_best
        module procedure k_best
    end interface
    interface hungarian_k_best_subsets
        module procedure k_best_subsets
    end interface
    interface hungarian_cover
        module procedure cover
    end interface
    interface hungarian_verify
        module procedure is_proved
    end interface
    interface hungarian_classic
        module procedure classic
    end interface

contains

#include "hungarian_lending.inc"
#include "hungarian_ranking.inc"

#define ELEMENT_KIND WIDE_KIND
#define COSTS_FIELD costs
#define ROW_POINTS_FIELD row_points
#define COL_POINTS_FIELD col_points
#define FORBIDDEN_VALUES WIDE_FORBIDDEN
#define FORBIDDEN forbidden_wide
#define POINTS points_wide
#define DENSE dense_wide
#define SPARSE_32 sparse_wide_32
#define SPARSE_64 sparse_wide_64
#define SOLVE_ARRAY solve_wide
#include "hungarian_arrays.inc"

#define ELEMENT_KIND NARROW_KIND
#define COSTS_FIELD costs32
#define ROW_POINTS_FIELD row_points32
#define COL_POINTS_FIELD col_points32
#define FORBIDDEN_VALUES NARROW_FORBIDDEN
#define FORBIDDEN forbidden_narrow
#define POINTS points_narrow
#define DENSE dense_narrow
#define SPARSE_32 sparse_narrow_32
#define SPARSE_64 sparse_narrow_64
#define SOLVE_ARRAY solve_narrow
#include "hungarian_arrays.inc"

#ifdef HAS_QUAD
#define ELEMENT_KIND 16
#define SOLVE_ARRAY solve_quad
#define ROUNDED
#include "hungarian_solve_array.inc"
#endif

    !> Costs that are never stored. Only the type of mold matters: it is that of the costs.
    !> A batch with several threads calls fill from several at once.
    recursive type(PROBLEM_TYPE) function on_demand(rows, cols, fill, mold) result(problem)
        integer, intent(in) :: rows, cols
        procedure(fill_subroutine) :: fill
        TYPE_OF(WIDE_KIND), intent(in) :: mold
        problem%raw%rows = rows
        problem%raw%cols = cols
        call require(problem%flaw, kind(mold) == WIDE_KIND, "the mold is of another kind")
        problem%fill => fill
    end function

    recursive subroutine solve(problem, solution, solver, stat, errmsg)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(question) :: asked
        call fill_in(asked, problem, solution, solver, stat, errmsg)
    end subroutine

    !> Solves problems of any shapes on the threads of the solver. Each solution has its own status,
    !> and stat is the first that is not HUNGARIAN_OK.
    recursive subroutine solve_batch(problems, solutions, solver, stat, errmsg)
        type(PROBLEM_TYPE), intent(in), target :: problems(:)
        type(SOLUTION_TYPE), intent(inout), target :: solutions(:)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(lending), allocatable, target :: lent(:)
        type(raw_problem), allocatable :: from(:)
        type(raw_solution), allocatable :: to(:)
        type(question) :: asked
        type(c_ptr) :: handle
        character(reason_length) :: flaw
        integer :: at, status

        call open_solver(solver, handle, status)
        flaw = ""
        call require(flaw, size(problems) == size(solutions), "there must be one solution for each problem")
        if (flaw /= "") status = HUNGARIAN_INVALID_ARGUMENT
        if (status == HUNGARIAN_OK) then
            allocate (lent(size(problems)), from(size(problems)), to(size(problems)), stat=status)
            if (status /= 0) status = HUNGARIAN_OUT_OF_MEMORY
        end if
        do at = 1, size(problems)
            if (status == HUNGARIAN_OK) call prepare(problems(at), solutions(at), lent(at), to(at), status)
            if (status == HUNGARIAN_OK) from(at) = lent(at)%from
        end do
        if (status == HUNGARIAN_OK) then
            status = c_run_batch(handle, size(problems, kind=c_int64_t), from, to)
            do at = 1, size(problems)
                status = to(at)%status
                if (lacks_room(to(at))) call ask_again(asked, handle, from(at), to(at), solutions(at), status)
                call collect(to(at), status, lent(at), solutions(at))
            end do
            status = HUNGARIAN_OK
        else
            solutions%status = status
            solutions%reason = flaw
        end if
        call close_solver(solver, handle)
        do at = 1, size(solutions)
            if (solutions(at)%status == HUNGARIAN_OK) cycle
            call report(solutions(at)%status, solutions(at)%reason, solutions(at)%fault_row, solutions(at)%fault_col, stat, errmsg)
            return
        end do
        call report(status, flaw, 0, 0, stat, errmsg)
    end subroutine

    !> The assignment whose worst pair is best, and among those the best total.
    recursive subroutine bottleneck(problem, solution, solver, stat, errmsg)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(question) :: asked
        asked%for = best_worst_pair
        call fill_in(asked, problem, solution, solver, stat, errmsg)
    end subroutine

    !> A largest matching, and as many lines that cover every allowed pair. It shows why a problem
    !> is infeasible: the rows outside the cover can use only the columns in it.
    recursive subroutine cover(problem, matching, row_in_cover, col_in_cover, solver, stat, errmsg)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: matching
        logical, allocatable, intent(out) :: row_in_cover(:), col_in_cover(:)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(question) :: asked
        integer :: failed

        asked%for = covering_lines
        allocate (asked%row_in_cover(problem%raw%rows), asked%col_in_cover(problem%raw%cols), stat=failed)
        if (failed /= 0) then
            matching%status = HUNGARIAN_OUT_OF_MEMORY
            call report(matching%status, "", 0, 0, stat, errmsg)
            return
        end if
        call fill_in(asked, problem, matching, solver, stat, errmsg)
        if (.not. answered(matching%status)) return
        row_in_cover = asked%row_in_cover /= 0
        col_in_cover = asked%col_in_cover /= 0
    end subroutine

    !> Whether an assignment and its duals prove each other optimal. If not, stat says why.
    recursive logical function is_proved(problem, claim, stat, errmsg)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(in), target :: claim
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(lending), target :: lent
        type(raw_solution) :: raw
        integer(c_int64_t), target :: unused
        integer :: status

        call lend(problem, 0, lent, status)
        call require(lent%flaw, has_shape(claim, problem%raw%rows, problem%raw%cols), &
                     "the solution lacks duals or has another shape")
        if (has_amounts(problem)) call require(lent%flaw, count_of(claim%pair_amounts) == length_of(claim%pair_rows), &
                                               "the solution must have an amount for each pair")
        if (lent%flaw /= "") status = HUNGARIAN_INVALID_ARGUMENT
        raw = lent_solution(claim)
        ! A list of no pairs is an answer too, but an empty array has no address.
        if (length_of(claim%col_of_row) + length_of(claim%row_of_col) + claim%pairs == 0) then
            raw%pair_rows = c_loc(unused)
            raw%pair_cols = c_loc(unused)
        end if
        if (status == HUNGARIAN_OK) status = c_verify(lent%from, raw)
        is_proved = status == HUNGARIAN_OK
        if (present(stat) .or. status /= HUNGARIAN_NOT_OPTIMAL) call explain(status, lent, stat, errmsg)
    end function

    !> Solves by a published method, one of HUNGARIAN_METHOD_.
    recursive subroutine classic(method, problem, solution, trace, stat, errmsg)
        integer, intent(in) :: method
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        procedure(trace_subroutine), optional :: trace
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(tracer), target :: context
        type(question) :: asked

        asked%for = classic_method
        asked%method = to_c_int(method)
        if (present(trace)) then
            asked%trace = c_funloc(call_trace)
            asked%context = c_loc(context)
            context%trace => trace
            context%rows = problem%raw%rows
            context%cols = problem%raw%cols
        end if
        call fill_in(asked, problem, solution, stat=stat, errmsg=errmsg)
    end subroutine

#undef SUFFIX
#undef INTEGER_COSTS
#undef HAS_QUAD
#undef WIDE_FORBIDDEN
#undef NARROW_FORBIDDEN
#undef TYPE_OF
#undef TYPE_CAST
#undef WIDE_KIND
#undef NARROW_KIND
#undef PROBLEM_TYPE
#undef SOLUTION_TYPE
