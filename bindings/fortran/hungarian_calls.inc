! The body of the modules hungarian_real and hungarian_integer: problems, solutions and calls.
! Procedures are recursive so that their locals are on the stack, and threads may share them.
    use hungarian_base
    implicit none
    private
    public :: PROBLEM_TYPE, SOLUTION_TYPE, raw_problem, raw_solution
    public :: hungarian_dense, hungarian_sparse, hungarian_on_demand, hungarian_solve, hungarian_bottleneck
    public :: hungarian_k_best, hungarian_cover, hungarian_verify, hungarian_classic

#include "hungarian_c.inc"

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

    !> Costs from hungarian_dense, hungarian_sparse or hungarian_on_demand, and what is wanted of
    !> them: by default, the min(rows, cols) pairs of least total.
    !> partial, cost_limit and the skip costs exclude one another.
    type :: PROBLEM_TYPE
        logical :: maximize = .false.
        !> NaN forbids a pair, where it would be an error.
        logical :: nan_forbids = .false.
        !> As many pairs as possible, and among those the best total.
        logical :: partial = .false.
        !> Any number of pairs, with the best sum of (cost - cost_limit).
        TYPE_OF(WIDE_KIND), allocatable :: cost_limit
        !> Any number of pairs. Each line left out adds its skip cost to the objective.
        TYPE_OF(WIDE_KIND), allocatable :: row_skip_costs(:), col_skip_costs(:)
        !> Also find the duals, which hungarian_verify needs.
        logical :: duals = .false.
        !> Start from what the solution already holds. It implies duals, except with partial.
        logical :: warm_start = .false.
        type(raw_problem), private :: raw = raw_problem()
        logical, private :: well_formed = .true.
        procedure(fill_subroutine), pointer, nopass, private :: fill => null()
    end type

    !> An answer. Its arrays are reused for as long as the shape stays the same.
    type :: SOLUTION_TYPE
        integer(c_int64_t), allocatable :: col_of_row(:), row_of_col(:)
        !> Empty unless the problem asked for duals.
        TYPE_OF(WIDE_KIND), allocatable :: row_duals(:), col_duals(:)
        !> The sum of the costs of the chosen pairs, and their number.
        TYPE_OF(WIDE_KIND) :: total = 0
        integer :: pairs = 0
        !> How the call ended for this problem, and where its input is at fault, if anywhere.
        integer :: status = HUNGARIAN_OK, fault_row = 0, fault_col = 0
    end type

    !> What one call hands to the library.
    type :: lending
        type(c_ptr) :: solver
        type(raw_problem) :: from
        type(raw_solution) :: to
        integer :: status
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
    interface hungarian_on_demand
        module procedure on_demand
    end interface
    interface hungarian_solve
        module procedure solve_wide, solve_narrow, solve, solve_batch
    end interface
    interface hungarian_bottleneck
        module procedure bottleneck
    end interface
    interface hungarian_k_best
        module procedure k_best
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

#define ELEMENT_KIND WIDE_KIND
#define COSTS_FIELD costs
#define DENSE dense_wide
#define SPARSE_32 sparse_wide_32
#define SPARSE_64 sparse_wide_64
#define SOLVE_ARRAY solve_wide
#include "hungarian_arrays.inc"

#define ELEMENT_KIND NARROW_KIND
#define COSTS_FIELD costs32
#define DENSE dense_narrow
#define SPARSE_32 sparse_narrow_32
#define SPARSE_64 sparse_narrow_64
#define SOLVE_ARRAY solve_narrow
#include "hungarian_arrays.inc"

    !> Costs that are never stored. Only the type of mold matters: it is that of the costs.
    !> A batch with several threads calls fill from several at once.
    recursive type(PROBLEM_TYPE) function on_demand(rows, cols, fill, mold) result(problem)
        integer, intent(in) :: rows, cols
        procedure(fill_subroutine) :: fill
        TYPE_OF(WIDE_KIND), intent(in) :: mold
        problem%raw%rows = rows
        problem%raw%cols = cols
        problem%well_formed = kind(mold) == WIDE_KIND
        problem%fill => fill
    end function

    recursive subroutine solve(problem, solution, solver, stat)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        type(lending) :: lent
        call begin(lent, problem, solution, solver)
        if (lent%status == HUNGARIAN_OK) lent%status = c_run(lent%solver, lent%from, lent%to)
        call finish(lent, solution, stat)
    end subroutine

    !> Solves problems of any shapes on the threads of the solver. Each solution has its own status,
    !> and stat is the first that is not HUNGARIAN_OK.
    recursive subroutine solve_batch(problems, solutions, solver, stat)
        type(PROBLEM_TYPE), intent(in), target :: problems(:)
        type(SOLUTION_TYPE), intent(inout), target :: solutions(:)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        type(raw_problem), allocatable :: from(:)
        type(raw_solution), allocatable :: to(:)
        type(c_ptr) :: handle
        integer :: at, status

        call open_solver(solver, handle, status)
        if (size(problems) /= size(solutions)) status = HUNGARIAN_INVALID_ARGUMENT
        if (status == HUNGARIAN_OK) then
            allocate (from(size(problems)), to(size(problems)), stat=status)
            if (status /= 0) status = HUNGARIAN_OUT_OF_MEMORY
        end if
        do at = 1, size(problems)
            if (status == HUNGARIAN_OK) call prepare(problems(at), solutions(at), from(at), to(at), status)
        end do
        if (status == HUNGARIAN_OK) then
            status = c_run_batch(handle, size(problems, kind=c_int64_t), from, to)
            do at = 1, size(problems)
                call collect(to(at), int(to(at)%status), solutions(at))
            end do
        else
            solutions%status = status
        end if
        call report(status, stat)
    end subroutine

    !> The assignment whose worst pair is best, and among those the best total.
    recursive subroutine bottleneck(problem, solution, solver, stat)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        type(lending) :: lent
        call begin(lent, problem, solution, solver)
        if (lent%status == HUNGARIAN_OK) lent%status = c_bottleneck(lent%solver, lent%from, lent%to)
        call finish(lent, solution, stat)
    end subroutine

    !> The k best assignments, best first, one to each column of cols_of_rows.
    !> size(totals) is less than k where fewer exist.
    recursive subroutine k_best(problem, k, cols_of_rows, totals, solver, stat)
        type(PROBLEM_TYPE), intent(in), target :: problem
        integer, intent(in) :: k
        integer, allocatable, intent(out) :: cols_of_rows(:, :)
        TYPE_OF(WIDE_KIND), allocatable, intent(out) :: totals(:)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        integer(c_int64_t), allocatable :: links(:, :)
        TYPE_OF(WIDE_KIND), allocatable :: sums(:)
        integer(c_int64_t) :: found
        type(c_ptr) :: handle
        integer :: status

        call open_solver(solver, handle, status)
        if (status == HUNGARIAN_OK) then
            allocate (links(problem%raw%rows, k), sums(k), stat=status)
            if (status /= 0) status = HUNGARIAN_OUT_OF_MEMORY
        end if
        if (status == HUNGARIAN_OK) then
            found = 0
            status = c_k_best(handle, lent_problem(problem, problem%warm_start), int(k, c_int64_t), links, sums, found)
            cols_of_rows = int(links(:, :found))
            totals = sums(:found)
        end if
        call report(status, stat)
    end subroutine

    !> A largest matching, and as many lines that cover every allowed pair. It shows why a problem
    !> is infeasible: the rows outside the cover can use only the columns in it.
    recursive subroutine cover(problem, matching, row_in_cover, col_in_cover, solver, stat)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: matching
        logical, allocatable, intent(out) :: row_in_cover(:), col_in_cover(:)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        integer(c_int8_t), allocatable :: rows(:), cols(:)
        type(lending) :: lent

        call begin(lent, problem, matching, solver)
        if (lent%status == HUNGARIAN_OK) then
            allocate (rows(problem%raw%rows), cols(problem%raw%cols), stat=lent%status)
            if (lent%status /= 0) lent%status = HUNGARIAN_OUT_OF_MEMORY
        end if
        if (lent%status == HUNGARIAN_OK) then
            lent%status = c_cover(lent%solver, lent%from, lent%to, rows, cols)
            if (answered(lent%status)) then
                row_in_cover = rows /= 0
                col_in_cover = cols /= 0
            end if
        end if
        call finish(lent, matching, stat)
    end subroutine

    !> Whether an assignment and its duals prove each other optimal. If not, stat says why.
    recursive logical function is_proved(problem, claim, stat)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(in), target :: claim
        integer, intent(out), optional :: stat
        integer :: status

        status = HUNGARIAN_INVALID_ARGUMENT
        if (has_shape(claim, problem%raw%rows, problem%raw%cols)) &
            status = c_verify(lent_problem(problem, .false.), lent_solution(claim))
        is_proved = status == HUNGARIAN_OK
        if (present(stat) .or. status /= HUNGARIAN_NOT_OPTIMAL) call report(status, stat)
    end function

    !> Solves by a published method, one of HUNGARIAN_METHOD_.
    recursive subroutine classic(method, problem, solution, trace, stat)
        integer, intent(in) :: method
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        procedure(trace_subroutine), optional :: trace
        integer, intent(out), optional :: stat
        type(tracer), target :: context
        type(c_funptr) :: callback
        type(lending) :: lent

        callback = c_null_funptr
        if (present(trace)) then
            callback = c_funloc(call_trace)
            context%trace => trace
            context%rows = problem%raw%rows
            context%cols = problem%raw%cols
        end if
        call begin(lent, problem, solution)
        if (lent%status == HUNGARIAN_OK) &
            lent%status = c_run_classic(int(method, c_int), lent%from, lent%to, callback, c_loc(context))
        call finish(lent, solution, stat)
    end subroutine

#undef SUFFIX
#undef TYPE_OF
#undef TYPE_CAST
#undef WIDE_KIND
#undef NARROW_KIND
#undef PROBLEM_TYPE
#undef SOLUTION_TYPE
