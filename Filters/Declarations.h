// What a reader says of its particles, as field data: its unit of length, and those whose names
// start with "Declared".
#ifndef RHO_FILTERS_DECLARATIONS_H
#define RHO_FILTERS_DECLARATIONS_H

#include "Call.h"
#include "Settings.h"

#include <rho/particles.h>

#include <array>
#include <functional>
#include <string>
#include <vector>

class vtkDataObject;

namespace rho {

// The point array with each particle's declared species. Unlike blocks, it outlives merging.
constexpr const char *DECLARED_SPECIES = "DeclaredSpecies";

// Over all ranks: how many points there are, and their xmin, xmax, ymin and so on.
using Footprint = std::array<double, 7>;

// Collective.
Footprint FootprintOf(Call &call, const rho_particles &particles);
Footprint Joined(Footprint first, const Footprint &second);

// Each member is empty if nothing is said of it.
struct Declarations {
  std::vector<double> Periodic, Box, Walls; // 3, 6 and 6 numbers
  std::vector<double> Cell;                 // 9, if it is triclinic. Box then gives its corner.
  std::string MassArray, SmoothingLengthArray;
  std::vector<double> SmoothingLengthFactor, Kernel; // one each; the kernel is a rho_kernel
  // Of each type and of all together, as they were read. Filters pass field data on even if they
  // move the points.
  std::vector<double> Footprints;
  std::string SpeciesArray; // if there are several
  // One each, if below 1: the share of the file's particles that these stand for, and the share of
  // those asked for that a preview shows.
  std::vector<double> Fraction, Preview;
  std::string LengthUnit;

  void AddTo(vtkDataObject *output) const;
  Settings AsSettings() const;
};

// From field data, which the two functions look up by name.
Declarations DeclarationsFrom(const std::function<std::vector<double>(const char *)> &numbers,
                              const std::function<std::string(const char *)> &text);

// From the field data Periodic and PeriodicBox of a result. Without them nothing repeats.
rho_periodicity PeriodicityOf(const std::vector<double> &axes, const std::vector<double> &box);
rho_periodicity PeriodicityOf(vtkDataObject *result);

void WarnOfPreview(Call &call, const Declarations &declared);

// Collective: only Fraction and Preview, which hold whatever else is turned off.
Declarations SubsamplingOf(Call &call, vtkDataObject *input);

// Collective. Where blocks contradict each other it warns, and leaves that member empty.
Declarations DeclarationsOf(Call &call, vtkDataObject *input);

} // namespace rho

#endif
