# One test program for each precision from the same sources, and the programs of the manual.

generic_tests = [
  'oracles', 'matrices', 'triplets', 'calls', 'storage', 'problems',
  'check_values', 'check_schur', 'check_diagonal',
  'test_ratios', 'test_errors', 'test_failures', 'test_short_calls', 'test_expert', 'test_threads',
  'main',
]

# Results repeat bit for bit only if the BLAS always divides its work in the same way.
repeatable = {'OPENBLAS_NUM_THREADS': '1', 'MKL_NUM_THREADS': '1', 'MKL_CBWR': 'AUTO,STRICT'}
emulated = meson.is_cross_build() ? ['emulated'] : []
test_threads = get_option('openmp') ? openmp : dependency('openmp', language: 'fortran', required: false)

foreach letter : ['s', 'd', 'c', 'z']
  sources = files('harness.f90', 'lapack_watch.f90')
  foreach name : generic_tests
    sources += custom_target(
      input: name + '.F90',
      output: f'@letter@_@name@.F90',
      command: [py, files('../../tools/expand.py'), letter, '@INPUT@', '@OUTPUT@'],
      depend_files: '../../fortran/internal/precision.h',
    )
  endforeach
  program = executable(
    'test_' + letter,
    sources,
    fortran_args: quiet,
    include_directories: fortran_include,
    dependencies: [rsvdlapack_dep, test_threads],
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  test(f'precision @letter@', program, args: emulated, protocol: 'tap', env: repeatable, timeout: 300)
endforeach

# These reach into the core. One real and one complex precision cover all its branches.
foreach letter : ['d', 'c']
  sources = files('harness.f90')
  foreach name : ['oracles', 'matrices', 'test_internals', 'internals']
    sources += custom_target(
      input: name + '.F90',
      output: f'@letter@_core_@name@.F90',
      command: [py, files('../../tools/expand.py'), letter, '@INPUT@', '@OUTPUT@'],
      depend_files: '../../fortran/internal/precision.h',
    )
  endforeach
  program = executable(
    'internals_' + letter,
    sources,
    fortran_args: quiet,
    include_directories: fortran_include,
    link_with: core,
    dependencies: [lapack, openmp],
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  test(f'internals @letter@', program, protocol: 'tap', env: repeatable, timeout: 300)
endforeach

# The install tests build these too, but only with the default compiler and integers.
foreach source : ['modern.f90', 'legacy.f', 'example.c']
  program = executable(
    fs.stem(source),
    '../../examples' / source,
    dependencies: rsvdlapack_dep,
    build_by_default: false,
  )
  test(source, program)
endforeach

if add_languages('cpp', native: false, required: false)
  program = executable(
    'complex_values',
    'complex_values.cpp',
    dependencies: rsvdlapack_dep,
    override_options: ['cpp_std=c++11', 'warning_level=3', 'werror=true'],
    build_by_default: false,
  )
  test('C++', program)
endif
