# The drivers for ScaLAPACK. They run the steps of ../internal, translated to work on distributed matrices.

shared_steps = {
  'linalg': ['elimination', 'graded', 'householder', 'norms', 'triangular'],
  'triplet': ['blocks', 'normalize', 'span', 'transform', 'triplet'],
  'prepare': [
    'balance', 'compress', 'evenness', 'full_rank', 'joint', 'ldu', 'matrix_rank', 'noise', 'outer_noise',
    'reduce', 'shrink', 'triplet_ranks',
  ],
  'iterate': [
    'correction', 'cycle', 'dense_product', 'dominant', 'guess', 'iterate', 'levels', 'row_triangle', 'sort',
    'stopping_test', 'tile', 'warm_start',
  ],
  'finish': ['errors', 'pair_form', 'polish', 'rebalance', 'reference', 'residual', 'split', 'unitary', 'values'],
  'solve': ['converge', 'early_start', 'solve_pair', 'solve_triplet'],
}
own_sources = {
  '.': ['ggqsvd', 'ggrsvd'],
  'grid': ['blacs', 'descriptors', 'grid', 'moves', 'scalapack', 'view'],
  'linalg': [
    'arena', 'blas', 'eigenvectors', 'entries', 'factorizations', 'jacobi', 'lines', 'pieces', 'pivoting',
    'random', 'reflectors',
  ],
}

distributed_sources = []
foreach group : [['../internal', shared_steps, 'distribute.py'], ['.', own_sources, 'expand.py']]
  foreach folder, names : group[1]
    foreach name : names
      foreach letter : ['s', 'd', 'c', 'z']
        distributed_sources += custom_target(
          input: group[0] / folder / name + '.F90',
          output: f'p@letter@_@name@.F90',
          command: [py, files('../../tools' / group[2]), letter, '@INPUT@', '@OUTPUT@'],
          depend_files: ['../internal/precision.h', '../../tools/expand.py'],
        )
      endforeach
    endforeach
  endforeach
endforeach

distributed_core = static_library(
  'distributed',
  distributed_sources,
  # A step may have an argument that only its serial form needs.
  fortran_args: [quiet, fc.get_id() == 'gcc' ? '-Wno-unused-dummy-argument' : []],
  include_directories: fortran_include,
  link_with: core,
  pic: true,
)

scalapack_bindings = custom_target(
  output: ['rsvdlapack_scalapack.f90', 'rsvdlapack_scalapack.h'],
  command: [py, files('../../tools/scalapack_bindings.py'), ilp64 ? ['--ilp64'] : [], '@OUTPUT@'],
  depend_files: [
    declarations, 'ggqsvd.F90', 'ggrsvd.F90', '../bindings/scalapack.f90', '../bindings/scalapack.h.in',
    '../../tools/bindings.py',
  ],
  install: true,
  install_dir: [module_dir, get_option('includedir')],
)

scalapack_library = shared_library(
  'rsvdlapack_scalapack',
  [scalapack_bindings[0], scalapack_bindings[1]],
  objects: distributed_core.extract_all_objects(recursive: false),
  link_with: core,
  dependencies: [lapack, scalapack, openmp],
  link_args: has_version_script ? version_script + (meson.current_source_dir() / 'exports.map') : [],
  link_depends: 'exports.map',
  link_language: 'fortran',
  version: meson.project_version(),
  install: true,
)

scalapack_module = custom_target(
  output: 'rsvdlapack_scalapack.mod',
  command: [copy_file, scalapack_library.full_path() + '.p/rsvdlapack_scalapack.mod', '@OUTPUT@'],
  depends: scalapack_library,
  install: true,
  install_dir: module_dir,
)

scalapack_dep = declare_dependency(
  sources: [scalapack_module, scalapack_bindings[1], bindings[1]],
  link_with: scalapack_library,
  include_directories: ['.', '..'],
  dependencies: [scalapack, lapack],
)
meson.override_dependency('rsvdlapack-scalapack', scalapack_dep)
