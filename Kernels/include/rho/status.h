/* What every call of librho returns. */
#ifndef RHO_STATUS_H
#define RHO_STATUS_H

#include "rho/version.h"

#ifdef __cplusplus
#define RHO_API extern "C" __attribute__((visibility("default")))
#else
#define RHO_API __attribute__((visibility("default")))
#endif

/* After a failure, rho_context_error() names the cause and the call's results are empty. */
typedef enum rho_status {
  RHO_OK = 0,         /* the call succeeded, perhaps with warnings */
  RHO_ERROR_INPUT,    /* an argument or the data cannot be used */
  RHO_ERROR_MEMORY,   /* the job does not fit, or an allocation failed */
  RHO_ERROR_DEVICE,   /* the chosen device is missing or failed */
  RHO_ERROR_INTERNAL, /* a library that Rho calls failed */
  RHO_CANCELLED       /* the progress callback asked to stop */
} rho_status;

#endif
