# The f2py extension, with the Fortran core linked in, and the Python sources.

f2py = run_command(
  py, '-c',
  'import numpy, numpy.f2py as f; print(numpy.get_include(), f.get_include(), sep="\\n")',
  check: true,
).stdout().strip().splitlines()

signatures = custom_target(
  input: '_flapack.pyf.in',
  output: '_flapack.pyf',
  command: [py, files('../tools/signatures.py'), ilp64 ? ['--ilp64'] : [], '@INPUT@', '@OUTPUT@'],
  depend_files: declarations,
)
custom_target(
  output: ['_routines.py', '_wrappers.py'],
  command: [py, files('../tools/wrappers.py'), '@OUTPUT@'],
  depend_files: [declarations, '../tools/headers.py'],
  install: true,
  install_dir: py.get_install_dir() / 'rsvdlapack',
  install_tag: 'python-runtime',
)
wrappers = custom_target(
  input: signatures,
  output: '_flapackmodule.c',
  command: [py, '-m', 'numpy.f2py', '@INPUT@', '--quiet', '--build-dir', '@OUTDIR@'],
)
py.extension_module(
  '_flapack',
  [wrappers, fs.copyfile(f2py[1] / 'fortranobject.c')],
  # As flags, because meson refuses include directories of a venv inside the checkout.
  c_args: ['-I' + f2py[0], '-I' + f2py[1], '-DNPY_NO_DEPRECATED_API=NPY_1_9_API_VERSION'],
  link_with: core,
  link_language: 'fortran',
  dependencies: [lapack, openmp],
  install: true,
  subdir: 'rsvdlapack',
)

digest = run_command(py, '-I', files('_checkout.py'), check: true).stdout().strip()
configure_file(
  input: '_build_info.py.in',
  output: '_build_info.py',
  configuration: {
    'VERSION': meson.project_version(),
    'COMPILER': compiler_name,
    'LAPACK': lapack_name,
    'INTEGER_BITS': ilp64 ? 64 : 32,
    'OPENMP': get_option('openmp').to_string('True', 'False'),
    'NATIVE': get_option('native').to_string('True', 'False'),
    'SOURCE_DIGEST': digest,
  },
  install_dir: py.get_install_dir() / 'rsvdlapack',
  install_tag: 'python-runtime',
)

install_subdir(
  meson.current_source_dir(),
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_files: ['meson.build', '_build_info.py.in', '_flapack.pyf.in', '_routines.pyi', '_wrappers.pyi'],
  exclude_directories: '__pycache__',
)
