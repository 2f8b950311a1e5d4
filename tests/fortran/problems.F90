!> For each routine: the options and the matrices that it is tested with, and its array shapes.
module problems
    use calls, only: arguments
    use harness, only: check
    use matrices, only: adjoint, random_unitary
    use storage, only: choose_padding, no_padding, run, set_input, set_output, set_values
    use triplets, only: graded, large_with_every_block, pattern_count, rescale, small_with_every_block, &
                        structure_count, structured, triangular, triplet, two_by_two
    implicit none (type, external)
    private
    public :: jobs_of, case_count, is_large, test_case, typical_case, prepare

    character(len=8), parameter, public :: routines(10) = [character(len=8) :: "rsvd22", "extrsvd", &
        "preprsvd", "kogrsvd", "ggrsvd", "ggrsvdv", "ggrsvdf", "postrsvd", "ggqsvd", "ggpsvd"]

    integer, parameter :: orders(7) = [0, 1, 2, 3, 8, 33, 70]
    integer, parameter, public :: batch = 3

contains

    !> The letters that lead the argument list. The first set asks for every array.
    function jobs_of(routine) result(jobs)
        character(len=*), intent(in) :: routine
        character(len=8), allocatable :: jobs(:)

        select case (routine)
        case ("rsvd22")
            jobs = [character(len=8) :: ""]
        case ("extrsvd")
            jobs = [character(len=8) :: "P", "C"]
        case ("preprsvd")
            jobs = [character(len=8) :: "PQUVSQ", "PQUVFS", "PQSSFQ", "PQSSSS", "PNUNSQ", "NQNVFQ", "PQUVFL"]
        case ("kogrsvd")
            jobs = [character(len=8) :: "PQUVAR", "IIIIWR", "IIIITR", "IIIIPR", "IIIIPP", "PQUVWR", &
                    "PQUVTP", "PQUVPR", "ININWR", "NINVTR", "NNNNAR"]
        case ("ggrsvd")
            jobs = [character(len=8) :: "PQUVSQA", "PQUVFQW", "PQUVFST", "PQUVSSP", "PQSSSQW", "PQSSFQA", &
                    "PQNNSQW", "PNUNFQT", "NQNSSQW", "NNUVFQA", "NNNNSQW", "NNNNFLA", "PQUVSLA"]
        case ("ggrsvdv")
            jobs = [character(len=8) :: "SQA", "FQW", "FST", "SLW", "FLP"]
        case ("ggrsvdf")
            jobs = [character(len=8) :: "TUVQA", "DSSSW", "DUVLT", "DUVQP", "TSSLA", "IUVQW", "ISSLA", "DNNQA"]
        case ("postrsvd")
            jobs = [character(len=8) :: "TUV", "DUV", "IUV", "DSS", "DNN"]
        case ("ggqsvd")
            jobs = [character(len=8) :: "UVXQA", "UVXSW", "SSXQT", "UNXQP", "NSXQW", "UVNQA", "NNNQA"]
        case default
            jobs = [character(len=8) :: "UVA", "UVW", "SST", "SSP", "UNW", "NSA", "NNA"]
        end select
    end function jobs_of

    integer function case_count(routine)
        character(len=*), intent(in) :: routine

        select case (routine)
        case ("rsvd22")
            case_count = pattern_count
        case ("extrsvd", "kogrsvd")
            case_count = 2*size(orders)
        case default
            case_count = structure_count
        end select
    end function case_count

    logical function is_large(routine, number)
        character(len=*), intent(in) :: routine
        integer, intent(in) :: number

        select case (routine)
        case ("rsvd22")
            is_large = .false.
        case ("extrsvd", "kogrsvd")
            is_large = number > case_count(routine) - 2
        case default
            is_large = number == graded .or. number == large_with_every_block
        end select
    end function is_large

    !> The routines for a pair take (A, C) or (A, C^H) of a triplet, which then stand as its A and B.
    function test_case(routine, number, scaling) result(t)
        character(len=*), intent(in) :: routine
        integer, intent(in) :: number, scaling
        type(triplet) :: t

        select case (routine)
        case ("rsvd22")
            t = two_by_two(number - 1)
        case ("extrsvd", "kogrsvd")
            t = triangular(orders((number + 1)/2), singular=mod(number, 2) == 1)
        case default
            t = structured(number, unitary_x=routine == "ggqsvd")
        end select
        call rescale(t, scaling, with_b=routine /= "ggqsvd")
        if (routine == "ggqsvd") t%b = t%c
        if (routine == "ggpsvd") t%b = adjoint(t%c)
    end function test_case

    !> A case in which no array is empty.
    function typical_case(routine, large) result(t)
        character(len=*), intent(in) :: routine
        logical, intent(in) :: large
        type(triplet) :: t

        select case (routine)
        case ("rsvd22")
            t = test_case(routine, 1, 1)
        case ("extrsvd", "kogrsvd")
            t = test_case(routine, case_count(routine) - merge(0, 4, large), 1)
        case default
            t = test_case(routine, merge(large_with_every_block, small_with_every_block, large), 1)
        end select
    end function typical_case

    !> Fill in all arguments but the workspace.
    recursive subroutine prepare(routine, job, t, padding, g)
        character(len=*), intent(in) :: routine, job
        type(triplet), intent(in) :: t
        integer, intent(in) :: padding
        type(arguments), intent(out) :: g
        integer :: ma, na, nb, mc

        ma = size(t%a, 1)
        na = size(t%a, 2)
        nb = size(t%b, 2)
        mc = size(t%c, 1)
        if (routine == "postrsvd") then
            call prepare("ggrsvd", "PQ"//job(2:3)//"FQA", t, padding, g)
            call run(g)
            call check(g%info == 0, "the Schur form is ready")
        else
            call choose_padding(g, merge(no_padding, padding, routine == "rsvd22"))
            call set_input(g, "a", t%a)
            call set_input(g, "b", t%b)
            if (routine /= "ggqsvd" .and. routine /= "ggpsvd") call set_input(g, "c", t%c)
        end if
        g%routine = routine
        g%job = job
        g%sizes = [ma, na, nb, mc, batch]
        g%tol = t%tol

        select case (routine)
        case ("rsvd22")
            call set_factors(g, "IIII", ma, na, nb, mc)
            call fill_lower_triangles(g, ma)
        case ("extrsvd")
            call set_diagonals(g, t)
        case ("preprsvd", "ggrsvd")
            call set_factors(g, job, ma, na, nb, mc)
            if (routine == "ggrsvd") call set_values(g, min(ma, na), 4)
        case ("kogrsvd")
            call set_factors(g, job, ma, na, nb, mc)
            call set_updated_factors(g, ma)
            call fill_lower_triangles(g, ma)
        case ("ggrsvdv")
            call set_batch(g, t)
        case ("ggrsvdf", "postrsvd")
            if (routine == "ggrsvdf") call set_factors(g, "PQ"//job(2:3), ma, na, nb, mc)
            call set_factor(g, "s", merge("T", "N", job(1:1) == "T"), ma, ma)
            call set_factor(g, "t", merge("T", "N", job(1:1) == "T"), na, na)
            call set_values(g, min(ma, na), 4)
        case ("ggqsvd")
            g%sizes(3) = mc
            call set_factor(g, "u", job(1:1), ma, na)
            call set_factor(g, "v", job(2:2), mc, na)
            call set_factor(g, "p", job(3:3), na, na)
            call set_values(g, na, 3)
        case default
            g%sizes(2:3) = [mc, na]
            call set_factor(g, "u", job(1:1), ma, mc)
            call set_factor(g, "v", job(2:2), mc, ma)
            call set_values(g, min(ma, mc), 1)
        end select
    end subroutine prepare

    !> Room for a factor of order n, of which the job "S" wants at most `economy` columns.
    subroutine set_factor(g, name, job, n, economy)
        type(arguments), intent(inout) :: g
        character(len=1), intent(in) :: name, job
        integer, intent(in) :: n, economy

        if (job /= "N") call set_output(g, name, n, merge(min(n, economy), n, job == "S"))
    end subroutine set_factor

    subroutine set_factors(g, jobs, ma, na, nb, mc)
        type(arguments), intent(inout) :: g
        character(len=*), intent(in) :: jobs
        integer, intent(in) :: ma, na, nb, mc

        call set_factor(g, "p", jobs(1:1), ma, ma)
        call set_factor(g, "q", jobs(2:2), na, na)
        call set_factor(g, "u", jobs(3:3), nb, ma)
        call set_factor(g, "v", jobs(4:4), mc, na)
    end subroutine set_factors

    !> Triangular input must not be read below the diagonal.
    subroutine fill_lower_triangles(g, n)
        type(arguments), intent(inout) :: g
        integer, intent(in) :: n
        integer :: i, j

        do i = 1, 3
            do j = 1, n
                g%array(i)%data(j + 1:n, j) = g%filler
            end do
        end do
    end subroutine fill_lower_triangles

    !> A factor whose job is its own letter is input too.
    subroutine set_updated_factors(g, n)
        type(arguments), intent(inout) :: g
        integer, intent(in) :: n
        character(len=*), parameter :: letters = "PQUV", names = "pquv"
        integer :: i

        do i = 1, 4
            if (g%job(i:i) == letters(i:i)) call set_input(g, names(i:i), random_unitary(n))
        end do
    end subroutine set_updated_factors

    !> The diagonals as matrices of one row, whose leading dimensions are the increments.
    subroutine set_diagonals(g, t)
        type(arguments), intent(inout) :: g
        type(triplet), intent(in) :: t
        integer :: n, i

        n = size(t%a, 1)
        call set_input(g, "a", reshape([(t%a(i, i), i=1, n)], [1, n]))
        call set_input(g, "b", reshape([(t%b(i, i), i=1, n)], [1, n]))
        call set_input(g, "c", reshape([(-t%c(i, i), i=1, n)], [1, n]))
        call set_values(g, n, 4)
    end subroutine set_diagonals

    !> Triplet i of the batch is (i A, B, C), so its values are i times those of t.
    subroutine set_batch(g, t)
        type(arguments), intent(inout) :: g
        type(triplet), intent(in) :: t
        integer :: i

        call set_input(g, "a", reshape([(i*t%a, i=1, batch)], shape(t%a)*[1, batch]))
        call set_input(g, "b", reshape([(t%b, i=1, batch)], shape(t%b)*[1, batch]))
        call set_input(g, "c", reshape([(t%c, i=1, batch)], shape(t%c)*[1, batch]))
        call set_values(g, minval(shape(t%a)), batch)
    end subroutine set_batch

end module problems
