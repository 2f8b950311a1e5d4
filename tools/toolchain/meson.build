# Turn the options into compiler flags and a LAPACK that is known to link.

ilp64 = get_option('ilp64')
compiler_name = fc.get_id() + ' ' + fc.version()

# Flags go by compiler id, since meson cannot probe flang for them. The 2x2 kernel
# prescribes its order of evaluation, so fused multiply-adds and fast math stay off;
# local arrays must be on the stack for the routines to be reentrant. Without the last flag,
# gfortran would not inline a public procedure into a shared library.
known_flags = {
  'gcc': {
    'always': ['-ffp-contract=off', '-frecursive', '-ffree-line-length-none', '-fno-semantic-interposition'],
    'ilp64': '-fdefault-integer-8',
    'openmp': '-fopenmp',
  },
  'llvm-flang': {
    'always': ['-ffp-contract=off'],
    'ilp64': '-fdefault-integer-8',
    'openmp': '-fopenmp',
  },
  'intel-llvm': {
    'always': ['-fp-model=precise', '-no-fma', '-recursive'],
    'ilp64': '-i8',
    'openmp': '-qopenmp',
  },
}
if fc.get_id() not in known_flags
  warning('Unknown compiler: see "Compilers" in docs/building.md for the FFLAGS it needs.')
endif
flags = known_flags.get(fc.get_id(), {})
integer_args = ilp64 ? [flags.get('ilp64', [])] : []
add_project_arguments(flags.get('always', []), integer_args, language: 'fortran')
if get_option('native')
  x86 = host_machine.cpu_family().startswith('x86')
  add_project_arguments(x86 ? '-march=native' : '-mcpu=native', language: 'fortran')
endif
openmp = []
if get_option('openmp') and 'openmp' in flags
  openmp = [declare_dependency(compile_args: flags['openmp'], link_args: flags['openmp'])]
elif get_option('openmp')
  openmp = [dependency('openmp', language: 'fortran')]
endif

# gfortran takes each allocation on assignment for a read of undefined bounds.
quiet = fc.get_id() == 'gcc' ? ['-Wno-uninitialized', '-Wno-maybe-uninitialized'] : []

# Each kind of LAPACK has one or more candidates, each a list of pkg-config names.
bits = ilp64 ? '64' : ''
kinds = {
  'openblas': [['openblas' + bits]],
  'flexiblas': [['flexiblas' + bits]],
  'mkl': [['mkl-dynamic-@0@-seq'.format(ilp64 ? 'ilp64' : 'lp64')]],
  'reference': [
    [f'lapack@bits@-netlib', f'blas@bits@-netlib'],
    ['lapack' + bits, 'blas' + bits],
  ],
}
kinds += {'auto': kinds['openblas'] + kinds['flexiblas'] + kinds['mkl'] + [kinds['reference'][1]]}

choice = get_option('lapack').strip()
lapack_modules = []
if choice.startswith('-') or fs.is_absolute(choice)
  lapack_name = choice
  lapack_flags = choice.split()
  lapack_static_flags = lapack_flags
  lapack = [declare_dependency(link_args: lapack_flags)]
else
  pkg_config = find_program('pkg-config')
  search = {'PKG_CONFIG_PATH': get_option('pkg_config_path')}
  foreach names : kinds.get(choice, [choice.split()])
    libs = run_command(pkg_config, '--libs', names, check: false, env: search)
    if libs.returncode() == 0
      lapack_modules = names
      break
    endif
  endforeach
  if lapack_modules.length() == 0
    error(
      f'pkg-config finds no LAPACK for -Dlapack=@choice@. Install one (on Debian,',
      f'libopenblas@bits@-dev), extend PKG_CONFIG_PATH, or give link flags as in',
      '-Dlapack="-L/opt/lib -llapack -lblas".',
    )
  endif
  lapack_name = ' '.join(lapack_modules)
  lapack_flags = libs.stdout().split()
  libs = run_command(pkg_config, '--libs', '--static', lapack_modules, check: false, env: search)
  lapack_static_flags = libs.returncode() == 0 ? libs.stdout().split() : lapack_flags
  lapack = []
  foreach name : lapack_modules
    lapack += dependency(name, method: 'pkg-config').partial_dependency(link_args: true)
  endforeach
endif

# Meson's own link check gives flang a flag that it rejects, so call the compiler directly.
oldest_lapack = '3.6.0'  # which brought xGGSVP3
probe = meson.current_build_dir() / 'lapack_probe'
link_probe = [
  fc.cmd_array(), files('lapack_probe.f90'), '-o', probe,
  get_option('fortran_link_args'), lapack_flags,
]
linked = run_command(link_probe, check: false)
if linked.returncode() != 0
  error(
    f'Cannot link LAPACK and BLAS with "@lapack_name@". LAPACK @oldest_lapack@ or later is needed.\n'
    + linked.stderr(),
  )
endif

# If the probe cannot run here, a mismatch still shows as INFO = 4 at run time.
if not meson.is_cross_build()
  found = run_command(probe, check: false).stdout().split()
  if found.length() != 2
    warning(f'The LAPACK "@lapack_name@" links but does not load: is it on LD_LIBRARY_PATH?')
  elif found[0] == (ilp64 ? '32' : '64')
    error(
      f'The LAPACK "@lapack_name@" has', found[0] + f'-bit integers, but ilp64 is @ilp64@.',
      'Change -Dilp64, or choose another with -Dlapack.',
    )
  elif found[1].version_compare('<' + oldest_lapack)
    error(
      f'The LAPACK "@lapack_name@" has version', found[1] + f', but @oldest_lapack@ or later is needed.',
      'Choose another with -Dlapack.',
    )
  endif
endif

# With a linker that takes no version script, a shared library exports its internal symbols too.
version_script = '-Wl,--version-script='
has_version_script = run_command(
  link_probe, version_script + (meson.current_source_dir() / 'probe.map'),
  check: false,
).returncode() == 0
