!> Checked interfaces to the routines of rsvdlapack, and short calls for the common tasks.
!>
!> The installed source is standard Fortran 2018 and needs no flag or preprocessor. Compile it
!> with your program if your compiler is not the one that built the library.
!> tools/bindings.py puts it together from the routines' declarations and short_*.F90.
module rsvdlapack
    use, intrinsic :: iso_c_binding, only: c_double, c_f_pointer, c_funptr, c_int, c_loc, c_null_funptr, c_null_ptr, &
                                           c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, real32, real64
    implicit none (type, external)
    private
    public :: rsvdvals, rsvd_schur, rsvd, gsvd, psvd, rsvd_message, rsvd_monitor
    ! Only for programs that were linked against version 0.1.0. Call the generic names.
    public :: sshort_values, dshort_values, cshort_values, zshort_values
    public :: sshort_schur, dshort_schur, cshort_schur, zshort_schur
    public :: sshort_full, dshort_full, cshort_full, zshort_full
    public :: sshort_gsvd, dshort_gsvd, cshort_gsvd, zshort_gsvd
    public :: sshort_psvd, dshort_psvd, cshort_psvd, zshort_psvd

    !> The kind of every integer argument.
    integer, parameter, public :: rsvd_int = int32

    !> Values of INFO, which rsvd_message explains. Only the short calls return the last.
    integer(rsvd_int), parameter, public :: rsvd_success = 0
    ! @INFO_CODES@

    integer(rsvd_int), parameter :: one = 1, query = -1, default_maxit = 0

    abstract interface
        !> A routine that takes a monitor calls it now and then, with the fraction of the work that
        !> is done and the caller's context. A result other than 0 cancels the routine, which then
        !> returns rsvd_cancelled. Pass c_funloc of such a function, or c_null_funptr for none.
        function rsvd_monitor(fraction, context) result(cancel) bind(c)
            import :: c_double, c_int, c_ptr
            implicit none (type, external)
            real(c_double), value :: fraction
            type(c_ptr), value :: context
            integer(c_int) :: cancel
        end function rsvd_monitor
    end interface

    interface rsvdvals
        module procedure sshort_rsvdvals, dshort_rsvdvals, cshort_rsvdvals, zshort_rsvdvals
    end interface rsvdvals

    interface rsvd_schur
        module procedure sshort_rsvd_schur, dshort_rsvd_schur, cshort_rsvd_schur, zshort_rsvd_schur
    end interface rsvd_schur

    interface rsvd
        module procedure sshort_rsvd, dshort_rsvd, cshort_rsvd, zshort_rsvd
    end interface rsvd

    interface gsvd
        module procedure sshort_pair, dshort_pair, cshort_pair, zshort_pair
    end interface gsvd

    interface psvd
        module procedure sshort_product, dshort_product, cshort_product, zshort_product
    end interface psvd

    ! @INTERFACES@

contains

    !> What a value of INFO means, padded with blanks.
    pure function rsvd_message(info) result(message)
        integer(rsvd_int), intent(in) :: info
        character(len=64) :: message

        select case (info)
        case (:-1)
            write (message, "(a, i0, a)") "argument ", -info, " has a bad value or shape"
        case (rsvd_success)
            message = "success"
        ! @INFO_MESSAGES@
        case default
            message = "unknown value of INFO"
        end select
    end function rsvd_message

    !> Blame the argument at `position` unless `valid` holds or an earlier check has failed.
    pure subroutine require(valid, position, status)
        logical, intent(in) :: valid
        integer, intent(in) :: position
        integer(rsvd_int), intent(inout) :: status

        if (status == rsvd_success .and. .not. valid) status = -position
    end subroutine require

    !> PREP from the optional argument at `position`, which must be one of `allowed`.
    pure subroutine choose_prep(prep, allowed, position, choice, status)
        character(len=1), intent(in), optional :: prep
        character(len=*), intent(in) :: allowed
        integer, intent(in) :: position
        character(len=1), intent(out) :: choice
        integer(rsvd_int), intent(inout) :: status

        choice = "Q"
        if (present(prep)) choice = prep
        call require(index(allowed, choice) > 0, position, status)
    end subroutine choose_prep

    !> BALANC from the optional argument. By default a rank tolerance applies to the input as given,
    !> unless PREP asks for the LDU factorization, which is for scaled input.
    pure character(len=1) function balancing(balance, has_tolerance, prep)
        logical, intent(in), optional :: balance
        logical, intent(in) :: has_tolerance
        character(len=1), intent(in) :: prep

        balancing = merge("N", "A", has_tolerance)
        if (index("Ll", prep) > 0) balancing = "B"
        if (present(balance)) balancing = merge("B", "N", balance)
    end function balancing

    !> Hand `status` to a caller who asked for it. Otherwise a failure ends the program, as it
    !> does in an ALLOCATE without STAT.
    subroutine conclude(name, status, info)
        character(len=*), intent(in) :: name
        integer(rsvd_int), intent(in) :: status
        integer(rsvd_int), intent(out), optional :: info
        character(len=:), allocatable :: message

        if (present(info)) then
            info = status
        else if (status /= rsvd_success) then
            message = name//": "//trim(rsvd_message(status))
            error stop message
        end if
    end subroutine conclude

    ! @SHORT_CALLS@

end module rsvdlapack
