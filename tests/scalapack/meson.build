# The suite `scalapack`: one program for each precision, run on each grid, and the programs of the manual.

launchers = ['mpirun', 'mpiexec']
foreach mpi : ['openmpi', 'mpich']
  launchers = (scalapack_name.contains(mpi) ? ['mpirun.' + mpi] : []) + launchers
endforeach
mpirun = find_program(launchers, required: false)
if not mpirun.found()
  warning('There is no mpirun, so the suite `scalapack` is left out.')
  subdir_done()
endif

one_machine = repeatable + {'OMPI_MCA_mca_base_param_files': meson.project_source_root() / 'tools/openmpi.conf'}

distributed_tests = [
  '../fortran/oracles', '../fortran/matrices', '../fortran/triplets', '../fortran/calls', '../fortran/storage',
  '../fortran/problems', '../fortran/check_values', '../fortran/check_schur', '../fortran/check_diagonal',
  'processes', 'layouts', 'distributed_calls', 'test_structures', 'test_digits', 'test_refusals', 'test_layer',
  'on_grid',
]

foreach letter : ['s', 'd', 'c', 'z']
  sources = files('../fortran/harness.f90')
  foreach name : distributed_tests
    sources += custom_target(
      input: name + '.F90',
      output: letter + '_@PLAINNAME@',
      command: [py, files('../../tools/expand.py'), letter, '@INPUT@', '@OUTPUT@'],
      depend_files: '../../fortran/internal/precision.h',
    )
  endforeach
  # The drivers come from the shared library, which is first, and the layer below them from the static one.
  program = executable(
    'on_grid_' + letter,
    sources,
    fortran_args: quiet,
    include_directories: fortran_include,
    link_with: [scalapack_library, libraries.get_shared_lib(), distributed_core, core],
    dependencies: [scalapack_dep, rsvdlapack_dep],
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  foreach grid : [[1, 1], [1, 2], [2, 1], [2, 2], [2, 3]]
    test(
      '@0@ on @1@x@2@'.format(letter, grid[0], grid[1]),
      mpirun,
      args: ['-np', (grid[0] * grid[1]).to_string(), program, grid[0].to_string(), grid[1].to_string()],
      suite: 'scalapack',
      protocol: 'tap',
      env: one_machine,
      is_parallel: grid == [1, 1],
      timeout: 120,
    )
  endforeach
endforeach

foreach source : ['scalapack_triplet.f90', 'scalapack_pair.c']
  program = executable(
    fs.stem(source),
    '../../examples' / source,
    dependencies: [scalapack_dep, math],
    build_by_default: false,
  )
  test(source, mpirun, args: ['-np', '4', program], suite: 'scalapack', env: one_machine, is_parallel: false)
endforeach
