# The replacement for LAPACK's xGGSVD3. It holds its own copy of xGGQSVD, so that one file can be preloaded.

ggsvd3_sources = []
foreach name : [
  'lapack', 'matrix', 'pair', 'arguments', 'scaling', 'reflectors', 'core', 'reduction', 'classic', 'driver',
  'ggsvd3', 'ggsvd',
]
  foreach letter : ['s', 'd', 'c', 'z']
    ggsvd3_sources += custom_target(
      input: name + '.F90',
      output: f'@letter@_@name@.F90',
      command: [py, files('../../tools/expand.py'), letter, '@INPUT@', '@OUTPUT@'],
      depend_files: ['../internal/precision.h', 'rwork.h'],
    )
  endforeach
endforeach

ggsvd3 = shared_library(
  'rsvdlapack_ggsvd3',
  ggsvd3_sources,
  include_directories: [fortran_include, '.'],
  link_with: core,
  dependencies: [lapack, openmp],
  link_args: has_version_script ? version_script + (meson.current_source_dir() / 'exports.map') : [],
  link_depends: 'exports.map',
  version: meson.project_version(),
  build_by_default: not get_option('python'),
  install: not get_option('python'),
)
alias_target('ggsvd3', ggsvd3)
