/* The release that these headers are of. */
#ifndef RHO_VERSION_H
#define RHO_VERSION_H

#define RHO_VERSION_MAJOR 1
#define RHO_VERSION_MINOR 2
#define RHO_VERSION_PATCH 0
#define RHO_VERSION_STRING "1.2.0"

/* For comparisons: #if RHO_VERSION >= 10100 */
#define RHO_VERSION (10000 * RHO_VERSION_MAJOR + 100 * RHO_VERSION_MINOR + RHO_VERSION_PATCH)

#endif
