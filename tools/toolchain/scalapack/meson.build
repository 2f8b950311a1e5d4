# Turn the option into a ScaLAPACK that is known to link. Its name stays empty if none is wanted.

choice = get_option('scalapack').strip()
scalapack_name = ''
if choice in ['', 'off', 'false']
  subdir_done()
elif get_option('python')
  error('The drivers for ScaLAPACK are no part of the Python package. Build them with `meson setup`.')
elif choice == 'auto' and ilp64
  error('-Dscalapack=auto finds only 32-bit integers. With -Dilp64=true, name a 64-bit ScaLAPACK.')
endif

candidates = []
if choice.startswith('-') or fs.is_absolute(choice)
  candidates += [[choice, choice.split()]]
else
  search = {'PKG_CONFIG_PATH': get_option('pkg_config_path')}
  foreach name : choice == 'auto' ? ['scalapack', 'scalapack-openmpi', 'scalapack-mpich'] : [choice]
    # First without what it requires: Debian's files ask for the default MPI, which may not be their own.
    foreach depth : [['--maximum-traverse-depth=2'], []]
      libs = run_command(find_program('pkg-config'), '--libs', depth, name.split(), check: false, env: search)
      candidates += libs.returncode() == 0 ? [[name, libs.stdout().split()]] : []
    endforeach
    # And without the headers of any MPI, pkg-config cannot resolve them at all.
    candidates += libs.returncode() != 0 and not name.contains(' ') ? [[name, ['-l' + name]]] : []
  endforeach
endif

complaint = 'pkg-config finds none.'
foreach candidate : candidates
  linked = run_command(
    fc.cmd_array(), files('scalapack_probe.f90'), '-o', meson.current_build_dir() / 'scalapack_probe',
    get_option('fortran_link_args'), candidate[1], lapack_flags,
    check: false,
  )
  complaint = linked.stderr()
  if linked.returncode() == 0
    scalapack_name = candidate[0]
    scalapack_flags = candidate[1]
    break
  endif
endforeach
if scalapack_name == ''
  error(
    f'Cannot link a ScaLAPACK for -Dscalapack=@choice@. Install one (on Debian, libscalapack-openmpi-dev),',
    'extend PKG_CONFIG_PATH, or give link flags as in -Dscalapack="-L/opt/lib -lscalapack".\n' + complaint,
  )
endif
scalapack = declare_dependency(link_args: scalapack_flags)
math = meson.get_compiler('c').find_library('m', required: false)
