# The contract of xGGSVD3, as a Fortran caller sees it, in each precision.

foreach letter : ['s', 'd', 'c', 'z']
  sources = files('../fortran/harness.f90', 'last_error.f90')
  foreach name : ['caller', 'contract']
    sources += custom_target(
      input: name + '.F90',
      output: f'@letter@_@name@.F90',
      command: [py, files('../../tools/expand.py'), letter, '@INPUT@', '@OUTPUT@'],
      depend_files: '../../fortran/internal/precision.h',
    )
  endforeach
  program = executable(
    'contract_' + letter,
    sources,
    fortran_args: quiet,
    include_directories: fortran_include,
    link_with: ggsvd3,
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  test(letter + 'ggsvd3', program, protocol: 'tap', env: {'OPENBLAS_NUM_THREADS': '1'})
endforeach
