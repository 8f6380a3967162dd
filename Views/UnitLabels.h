// The units of a result, in its legend and on the axes of its image.
#ifndef RHO_VIEWS_UNIT_LABELS_H
#define RHO_VIEWS_UNIT_LABELS_H

#include <rho/grid.h>

#include <string>

class vtkPVDataInformation;
class vtkSMProxy;

namespace rho {

// "" if it is unknown. The lengths are those of the array Points.
std::string UnitOf(vtkPVDataInformation *data, const std::string &array);

// The point or cell array that gives the colours, or "".
std::string ColorArrayOf(vtkSMProxy *shown);

// Puts the unit in the legend's title, unless the user has written one.
void LabelLegend(vtkSMProxy *shown, vtkSMProxy *view, vtkPVDataInformation *data);

// Draws axes around a part of an image, given as in rho_picture, that measure from its centre.
// Takes them away again from a volume, or if the unit is unknown.
void PlaceAxes(vtkSMProxy *view, vtkPVDataInformation *data, const rho_field &field,
               const double part[6]);

// Whether the view has such axes. The second keeps their titles true.
bool HasUnitAxes(vtkSMProxy *view);
void LabelAxes(vtkSMProxy *view, vtkPVDataInformation *data);

} // namespace rho

#endif
