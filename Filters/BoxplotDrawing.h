// A contour boxplot as shapes. In a plane the bands are filled, and in a volume they are the
// surfaces that bound them.
#ifndef RHO_FILTERS_BOXPLOT_DRAWING_H
#define RHO_FILTERS_BOXPLOT_DRAWING_H

#include "FieldInput.h"

#include <vtkPolyData.h>

namespace rho {

// Collective: draws this rank's share, with the cell arrays Part and Member. Returns whether that
// has succeeded.
bool DrawBoxplot(Call &call, const FieldInput &input, const rho_boxplot &boxplot,
                 vtkPolyData *drawing);

} // namespace rho

#endif
