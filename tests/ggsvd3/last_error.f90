!> What XERBLA was last told.
module last_error
    implicit none (type, external)
    private

    character(len=7), public :: reported_name = ""
    integer, public :: reported_position = 0
end module last_error

! allow(procedure-not-in-module)
subroutine xerbla(name, position)
    use last_error, only: reported_name, reported_position
    implicit none (type, external)
    character(len=*), intent(in) :: name
    integer, intent(in) :: position

    reported_name = name
    reported_position = position
end subroutine xerbla
