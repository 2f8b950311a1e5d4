# Expand each generic source into four precisions, and compile them all.

list = 'import glob, os, sys; os.chdir(sys.argv[2]); print(*sorted(glob.glob(sys.argv[1])))'
generic_sources = []
foreach pattern : ['*.F90', 'internal/*/*.F90']
  generic_sources += run_command(py, '-c', list, pattern, meson.current_source_dir(), check: true).stdout().split()
endforeach

core_sources = []
foreach source : generic_sources
  foreach letter : ['s', 'd', 'c', 'z']
    core_sources += custom_target(
      input: source,
      output: letter + '_' + source.replace('/', '_'),
      command: [py, files('../tools/expand.py'), letter, '@INPUT@', '@OUTPUT@'],
      depend_files: 'internal/precision.h',
    )
  endforeach
endforeach

fortran_include = include_directories('internal')
core = static_library(
  'core',
  core_sources,
  include_directories: fortran_include,
  dependencies: openmp,
  pic: true,
)

# A Python build makes what follows only on request, for `meson test`.
standalone = not get_option('python')

# All bindings are written from these.
declarations = files('internal/linalg/info.F90', '../tools/declarations.py', '../tools/extents.py')
foreach source : generic_sources
  declarations += source.startswith('internal') ? [] : files(source)
endforeach
# This file changes when a routine is removed, which ninja would not notice.
declarations += configure_file(output: 'routine_count', configuration: {'FILES': declarations.length()})

bindings = custom_target(
  output: ['rsvdlapack.f90', 'rsvdlapack.h', 'exports.map'],
  command: [py, files('../tools/bindings.py'), ilp64 ? ['--ilp64'] : [], '@OUTPUT@'],
  depend_files: [
    declarations,
    'bindings/exports.map.in',
    'bindings/module.f90',
    'bindings/rsvdlapack.h.in',
    'bindings/short_arguments.F90',
    'bindings/short_calls.F90',
    'bindings/short_symbols.F90',
    '../tools/expand.py',
  ],
  install: standalone,
  install_dir: [module_dir, get_option('includedir'), false],
)

libraries = both_libraries(
  'rsvdlapack',
  [bindings[0], bindings[1]],
  objects: core.extract_all_objects(recursive: false),
  dependencies: [lapack, openmp],
  link_args: has_version_script ? version_script + bindings[2].full_path() : [],
  link_depends: bindings[2],
  link_language: 'fortran',
  version: meson.project_version(),
  build_by_default: standalone,
  install: standalone,
)

# Meson leaves a compiled module among the objects, and has no call to install it.
copy_file = [py, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])']
shared = libraries.get_shared_lib()
module = custom_target(
  output: 'rsvdlapack.mod',
  command: [copy_file, shared.full_path() + '.p/rsvdlapack.mod', '@OUTPUT@'],
  depends: shared,
  install: standalone,
  install_dir: module_dir,
)

rsvdlapack_dep = declare_dependency(
  sources: module,
  link_with: libraries,
  include_directories: '.',
  dependencies: [lapack, openmp],
)
meson.override_dependency('rsvdlapack', rsvdlapack_dep)
