/* What differs between the four precisions, apart from names.
   tools/expand.py defines one of PRECISION_S, _D, _C and _Z, and includes this file. */

/* An array of type(MATRIX) is one that the library for ScaLAPACK distributes: see tools/distribute.py. */
#define MATRIX SCALAR
#ifndef DISTRIBUTED
#define DISTRIBUTED 0
#endif

#if defined(PRECISION_S) || defined(PRECISION_C)
#define REAL_KIND kind(1.0)
#define REAL_LASV2 slasv2
#define REAL_LASRT slasrt
#define REAL_BDSQR sbdsqr
#define REAL_GAMX2D sgamx2d
#define REAL_GEBR2D sgebr2d
#define REAL_GEBS2D sgebs2d
#define REAL_GSUM2D sgsum2d
#else
#define REAL_KIND kind(1.0d0)
#define REAL_LASV2 dlasv2
#define REAL_LASRT dlasrt
#define REAL_BDSQR dbdsqr
#define REAL_GAMX2D dgamx2d
#define REAL_GEBR2D dgebr2d
#define REAL_GEBS2D dgebs2d
#define REAL_GSUM2D dgsum2d
#endif

#if defined(PRECISION_C) || defined(PRECISION_Z)
#define IS_COMPLEX 1
#define SCALAR complex(wp)
#define AS_SCALAR(z) cmplx(z, kind=wp)
#define CONJ(z) conjg(z)
#define ABS1(z) (abs(real(z)) + abs(aimag(z)))
#define ABS2(z) (real(z)**2 + aimag(z)**2)
#define LARGER_PART(z) max(abs(real(z)), abs(aimag(z)))
#else
#define IS_COMPLEX 0
#define SCALAR real(wp)
#define AS_SCALAR(z) real(z, wp)
#define CONJ(z) (z)
#define ABS1(z) abs(z)
#define ABS2(z) ((z)**2)
#define LARGER_PART(z) abs(z)
#endif
