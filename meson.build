project(
  'rsvdlapack',
  ['fortran', 'c'],
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.6',
  default_options: ['buildtype=release'],
)

fs = import('fs')
fc = meson.get_compiler('fortran')
py = import('python').find_installation(pure: false)
module_dir = get_option('includedir') / 'rsvdlapack'

subdir('tools/toolchain')
subdir('tools/toolchain/scalapack')
subdir('fortran')
subdir('fortran/ggsvd3')
if scalapack_name != ''
  subdir('fortran/scalapack')
endif

if get_option('python')
  subdir('rsvdlapack')
else
  subdir('tools/package')
endif
subdir('tests/fortran')
subdir('tests/ggsvd3')
if scalapack_name != ''
  subdir('tests/scalapack')
  subdir('benchmarks/scalapack')
endif

summary(
  {
    'Fortran compiler': compiler_name,
    'LAPACK': lapack_name,
    'ScaLAPACK': scalapack_name == '' ? false : scalapack_name,
    '64-bit integers': ilp64,
    'OpenMP': get_option('openmp'),
    'native tuning': get_option('native'),
    'Python package': get_option('python'),
  },
  bool_yn: true,
)
