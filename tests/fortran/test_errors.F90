!> Every error exit: the right INFO, and the caller's arrays as they were.
module test_errors
    use, intrinsic :: ieee_arithmetic, only: ieee_negative_inf, ieee_positive_inf, ieee_quiet_nan, ieee_value
    use calls, only: arguments, array_names, invoke, signature
    use harness, only: check, check_info, describe
    use lapack_watch, only: pretend_other_width
    use matrices, only: wp
    use problems, only: batch, jobs_of, prepare, typical_case
    use rsvdlapack, only: rsvd_integer_mismatch, rsvd_not_finite, rsvd_workspace_overflow
    use storage, only: has, number_padding, query, same_arrays
    implicit none (type, external)
    private
    public :: test_error_exits, typical_call, expect_refusal

contains

    subroutine test_error_exits(routine)
        character(len=*), intent(in) :: routine
        type(arguments) :: valid

        call typical_call(routine, valid)
        call test_each_argument(valid)
        call test_not_finite(valid)
        call test_lower_case(valid)
        if (has(valid, "lwork")) call test_integer_limits(valid)
    end subroutine test_error_exits

    !> A valid call that references every array, ready to be made.
    subroutine typical_call(routine, g)
        character(len=*), intent(in) :: routine
        type(arguments), intent(out) :: g
        character(len=8), allocatable :: jobs(:)

        call describe(routine)
        allocate (jobs, source=jobs_of(routine))
        call prepare(routine, jobs(1), typical_case(routine, large=.false.), number_padding, g)
        ! With OpenMP, the query for a batch asks for more than the minimum.
        g%sizes(5) = 1
        call query(g)
        g%sizes(5) = batch
    end subroutine typical_call

    subroutine expect_refusal(spoiled, info, fault)
        type(arguments), intent(in) :: spoiled
        integer, intent(in) :: info
        character(len=*), intent(in) :: fault
        type(arguments) :: g

        call describe(trim(spoiled%routine)//" with "//fault)
        g = spoiled
        call invoke(g)
        call check_info(g%info, info)
        ! xEXTRSVD stores the values that precede a NaN.
        if (g%routine == "extrsvd" .and. info == rsvd_not_finite) g%values = spoiled%values
        call check(same_arrays(g, spoiled), "the arrays are unchanged")
    end subroutine expect_refusal

    !> Walk along the argument list, and give each argument that can be bad its bad values.
    subroutine test_each_argument(valid)
        type(arguments), intent(in) :: valid
        type(arguments) :: g
        character(len=:), allocatable :: names, name
        integer :: position, variant
        logical :: spoiled

        names = trim(adjustl(signature(valid%routine)))//" "
        position = 0
        do while (len(names) > 0)
            position = position + 1
            name = names(:index(names, " ") - 1)
            names = names(len(name) + 2:)
            do variant = 1, 2
                g = valid
                call spoil(g, name, position, variant, spoiled)
                if (spoiled) call expect_refusal(g, -position, "a bad "//name)
            end do
        end do
    end subroutine test_each_argument

    !> Variant 1 is just outside the valid range, and variant 2 is far from it.
    subroutine spoil(g, name, position, variant, spoiled)
        type(arguments), intent(inout) :: g
        character(len=*), intent(in) :: name
        integer, intent(in) :: position, variant
        logical, intent(out) :: spoiled
        real(wp) :: nan
        integer :: letters, i

        nan = ieee_value(nan, ieee_quiet_nan)
        letters = len_trim(g%job)
        spoiled = .true.
        if (position <= letters) then
            g%job(position:position) = merge("Z", " ", variant == 1)
            return
        end if
        select case (name)
        case ("ma", "na", "nb", "mc", "nbatch", "m", "n", "p", "k")
            ! P and K are results in some routines, where they do not follow the letters.
            i = position - letters
            spoiled = i <= size(g%sizes) .and. letters > 0
            if (spoiled) g%sizes(i) = merge(-1, -huge(i), variant == 1)
        case ("lda", "ldb", "ldc", "ldp", "ldq", "ldu", "ldv", "lds", "ldt")
            i = index(array_names, name(3:3))
            g%array(i)%ld = merge(g%array(i)%rows - 1, -1, variant == 1)
        case ("ldsigma")
            g%ldsigma = merge(g%value_count - 1, -1, variant == 1)
        case ("tola", "tolb", "tolc")
            g%tol(index("abc", name(4:4))) = merge(1.0_wp, nan, variant == 1)
        case ("tau")
            g%tau = merge(nearest(1.0_wp, -1.0_wp), nan, variant == 1)
        case ("blocks")
            spoiled = g%routine == "postrsvd"
            g%blocks(2) = merge(g%blocks(2) + 1, -1, variant == 1)
        case ("lwork")
            ! A driver makes do with less than its query asks for, down to a bound that no caller is told.
            g%lwork = merge(merge(g%lwork - 1, g%lwork/8, any(g%routine == ["kogrsvd ", "postrsvd"])), -2, variant == 1)
        case default
            spoiled = .false.
        end select
    end subroutine spoil

    !> NaN and both infinities, in the first and the last entry of each input matrix.
    subroutine test_not_finite(valid)
        type(arguments), intent(in) :: valid
        type(arguments) :: g
        type(SCALAR) :: bad(3)
        integer :: i, k

        bad = ieee_value(1.0_wp, [ieee_quiet_nan, ieee_positive_inf, ieee_negative_inf])
#if IS_COMPLEX
        bad(3) = cmplx(1, real(bad(3)), wp)
#endif
        do i = 1, index(array_names, merge("v", "c", valid%routine == "kogrsvd" .or. valid%routine == "postrsvd"))
            if (valid%array(i)%rows == 0) cycle
            do k = 1, size(bad)
                g = valid
                g%array(i)%data(1, 1) = bad(k)
                call expect_refusal(g, rsvd_not_finite, "NaN or Inf first in "//array_names(i:i))
                g = valid
                g%array(i)%data(g%array(i)%rows, g%array(i)%columns) = bad(k)
                call expect_refusal(g, rsvd_not_finite, "NaN or Inf last in "//array_names(i:i))
            end do
        end do
    end subroutine test_not_finite

    subroutine test_lower_case(valid)
        type(arguments), intent(in) :: valid
        type(arguments) :: upper, lower
        integer :: i

        call describe(trim(valid%routine)//" with lower-case letters")
        upper = valid
        lower = valid
        do i = 1, len_trim(valid%job)
            lower%job(i:i) = achar(iachar(valid%job(i:i)) - iachar("A") + iachar("a"))
        end do
        call invoke(upper)
        call invoke(lower)
        call check(lower%info == 0 .and. same_arrays(lower, upper), "the results are the same")
    end subroutine test_lower_case

    subroutine test_integer_limits(valid)
        type(arguments), intent(in) :: valid
        type(arguments) :: g
        integer :: n

        call pretend_other_width(.true.)
        call expect_refusal(valid, rsvd_integer_mismatch, "a LAPACK of the other integer width")
        call pretend_other_width(.false.)

        ! A query reads no array, so these need not be as large as it is told.
        n = 2*int(sqrt(real(huge(n))))
        g = valid
        g%sizes(:4) = n
        g%array%ld = n
        g%ldsigma = n
        g%lwork = -1
        call expect_refusal(g, rsvd_workspace_overflow, "sizes whose squares overflow")
    end subroutine test_integer_limits

end module test_errors
