/* The filters that HDF5 lacks by itself. */
#ifndef RHO_FORMATS_HDF5_FILTERS_H
#define RHO_FORMATS_HDF5_FILTERS_H

#include <hdf5.h>
#include <stdbool.h>

/* Lets HDF5 unpack Blosc and LZF, where Rho has their libraries and HDF5 has no plugin. */
void rho_register_hdf5_filters(void);

/* Whether a dataset needs a filter that is not there. If so, `name` says which. */
enum { RHO_FILTER_NAME_SIZE = 96 };
bool rho_lacks_hdf5_filter(hid_t creation, char name[RHO_FILTER_NAME_SIZE]);

#endif
