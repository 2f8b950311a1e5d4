# The files through which pkg-config and CMake find the installed libraries.

# With another compiler than gfortran, that compiler must drive a static link.
runtime = []
if fc.get_id() == 'gcc'
  quadmath = run_command(fc.cmd_array(), '-print-file-name=libquadmath.a', check: true).stdout().strip()
  runtime += ['-lgfortran'] + (fs.is_absolute(quadmath) ? ['-lquadmath'] : [])
  runtime += (get_option('openmp') ? ['-lgomp', '-pthread'] : []) + ['-lm']
endif
# An archive must follow all that use it, and meson keeps only the first mention of each.
static_flags = []
foreach flag : lapack_static_flags
  static_flags += flag in runtime ? [] : flag
endforeach
static_flags += runtime

# The library is given by name, or meson would repeat its private dependencies.
import('pkgconfig').generate(
  name: 'rsvdlapack',
  description: 'The restricted, generalized and product singular value decompositions',
  libraries: ['-L${libdir}', '-lrsvdlapack'],
  libraries_private: static_flags,
  subdirs: ['.', 'rsvdlapack'],
  variables: {'integer_bits': ilp64 ? '64' : '32'},
)

# A program that reaches xGGSVD3 only through LAPACKE or SLEPc names no symbol of the
# replacement, so a linker that defaults to --as-needed must be told to keep it.
keep = host_machine.system() == 'linux' ? '-Wl,--push-state,--no-as-needed,@0@,--pop-state' : ''
import('pkgconfig').generate(
  name: 'rsvdlapack-ggsvd3',
  description: 'A faster xGGSVD3 and xGGSVD, to be linked before LAPACK',
  libraries: ['-L${libdir}', keep == '' ? [] : keep.format('-lrsvdlapack_ggsvd3'), '-lrsvdlapack_ggsvd3'],
  variables: {'integer_bits': ilp64 ? '64' : '32'},
)

# A caller sets up its grid with the BLACS, so ScaLAPACK is no private dependency.
if scalapack_name != ''
  import('pkgconfig').generate(
    name: 'rsvdlapack-scalapack',
    description: 'The restricted and generalized singular value decompositions of distributed matrices',
    libraries: ['-L${libdir}', '-lrsvdlapack_scalapack', scalapack_flags],
    subdirs: ['.', 'rsvdlapack'],
    variables: {'integer_bits': ilp64 ? '64' : '32'},
  )
endif

prefix = get_option('prefix')
cmake_dir = get_option('libdir') / 'cmake' / 'rsvdlapack'
foreach name : ['rsvdlapackConfig.cmake', 'rsvdlapackConfigVersion.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    configuration: {
      'VERSION': meson.project_version(),
      'ILP64': ilp64.to_string(),
      'INCLUDE_DIR': fs.relative_to(prefix / get_option('includedir'), prefix / cmake_dir),
      'SHARED': fs.name(libraries.get_shared_lib().full_path()),
      'STATIC': fs.name(libraries.get_static_lib().full_path()),
      'GGSVD3': fs.name(ggsvd3.full_path()),
      'GGSVD3_FLAGS': keep.format('$<TARGET_FILE:rsvdlapack::ggsvd3>'),
      'SCALAPACK': scalapack_name == '' ? '' : fs.name(scalapack_library.full_path()),
      'SCALAPACK_FLAGS': scalapack_name == '' ? '' : ';'.join(scalapack_flags),
      'STATIC_FLAGS': ';'.join(static_flags),
    },
    install_dir: cmake_dir,
  )
endforeach
