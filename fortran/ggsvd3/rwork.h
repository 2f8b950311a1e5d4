/* Only the complex routines take RWORK, which stands next to IWORK in their argument lists. */

#if IS_COMPLEX
#define RWORK_IWORK rwork, iwork
#define IWORK_RWORK iwork, rwork
#else
#define RWORK_IWORK iwork
#define IWORK_RWORK iwork
#endif
