!> The test program of one precision for the distributed drivers: `mpirun -np 6 on_grid_d 2 3`.
program on_grid
    use harness, only: finish, plan, report
    use processes, only: end_grid, start_grid
    use test_digits, only: test_all_scalings
    use test_layer, only: test_all_operations
    use test_refusals, only: test_all_refusals
    use test_structures, only: test_all_structures
    implicit none (type, external)
    character(len=*), parameter :: routines(2) = ["ggrsvd", "ggqsvd"]
    integer :: i

    call start_grid()
    call plan(3*size(routines) + 1)
    call test_all_operations()
    call report("operations")
    do i = 1, size(routines)
        call test_all_structures(routines(i))
        call report(routines(i)//" ratios")
        call test_all_scalings(routines(i))
        call report(routines(i)//" relative errors")
        call test_all_refusals(routines(i))
        call report(routines(i)//" error exits")
    end do
    call end_grid()
    call finish()
end program on_grid
