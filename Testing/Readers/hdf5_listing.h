/* Makes an HDF5 file from text that a fuzzer can mutate. Each line has fields with | between them:
 *   A|group|name|type|values     an attribute; the type s makes its values one string
 *   D|path|layout|type|sizes     a dataset; the layout z compresses it, and e leaves it unwritten
 * A type is one of f4, f8, F8 (big-endian), i1, u4, i8, u8 and s. */
#ifndef RHO_TESTING_HDF5_LISTING_H
#define RHO_TESTING_HDF5_LISTING_H

#include "rho/readers.h"

void write_listed_hdf5(rho_text listing, const char *path);

#endif
