executable(
  'contender',
  'contender.c',
  dependencies: [scalapack_dep, rsvdlapack_dep, math],
  build_by_default: false,
)
