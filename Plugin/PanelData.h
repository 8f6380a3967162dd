// What a filter's panel can know of its input, and the grid that suits it. Settings are read as the
// panel has them, applied or not.
#ifndef RHO_PLUGIN_PANEL_DATA_H
#define RHO_PLUGIN_PANEL_DATA_H

#include "Declarations.h"

#include <rho/grid.h>

#include <array>
#include <optional>

class vtkPVDataInformation;
class vtkSMProxy;

namespace rho {

using Box = std::array<double, 6>;

// Of the first input, or null.
vtkPVDataInformation *InputOf(vtkSMProxy *filter);

// Whether it is made of images or rectilinear grids.
bool HasGrids(vtkPVDataInformation *data);

// The numbers of field data that have one tuple, or none if they are missing or differ among
// blocks.
std::vector<double> FieldNumbers(vtkPVDataInformation *data, const char *name);
std::string FieldText(vtkPVDataInformation *data, const char *name);

// Those that the filter would take, with an array named like a mass if none is declared.
Declarations DeclaredFor(vtkSMProxy *filter);

// None if the filter lacks the property.
std::vector<double> Setting(vtkSMProxy *filter, const char *name);

// Whether both UseInputSettings and the switch of this name are on.
bool UsesInput(vtkSMProxy *filter, const char *name);

// In the panel only, and in the proxy too. No numbers, or no such property, changes nothing.
void Propose(vtkSMProxy *filter, const char *name, const std::vector<double> &numbers);
void Apply(vtkSMProxy *filter, const char *name, const std::vector<double> &numbers);

// The declared box, or the period of the grid that an ensemble comes from, or else the input's
// bounds.
std::optional<Box> PeriodicBoxFor(vtkSMProxy *filter);

// What UseInputBounds covers, in the frame of Bounds.
std::optional<Box> InputBoxFor(vtkSMProxy *filter);

// The origin and the direction of the frame of Bounds.
rho_field FrameOfBounds(vtkSMProxy *filter);

// Whether its extents along the axes differ so widely that they may have different units.
bool HasUnevenSides(vtkPVDataInformation *data);

// That give cubic voxels or square pixels, and as many as make a good picture. None without an
// input.
std::vector<double> DimensionsFor(vtkSMProxy *filter);

} // namespace rho

#endif
