// The slices of a grid along one axis, as members that all lie at 0 on it.
#ifndef RHO_FILTERS_MEMBER_SLICES_H
#define RHO_FILTERS_MEMBER_SLICES_H

#include "Call.h"

#include <vtkMultiBlockDataSet.h>

namespace rho {

// Collective. Each slice is named by its coordinate.
void SliceMembers(Call &call, vtkDataObject *input, int axis, vtkMultiBlockDataSet *output);

} // namespace rho

#endif
