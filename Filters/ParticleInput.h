// The points of any data set or composite data set, as the kernels' particles. Arrays are read in
// place if there is one block and they hold floats or doubles.
#ifndef RHO_FILTERS_PARTICLE_INPUT_H
#define RHO_FILTERS_PARTICLE_INPUT_H

#include "Blocks.h"
#include "Declarations.h"

#include <rho/particles.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <string>
#include <vector>

class vtkAlgorithm;
class vtkDataObject;
class vtkDataSet;
class vtkPointData;
class vtkPointSet;

namespace rho {

// A view of one component of an array that Readable() has given, from tuple `first` on.
rho_array View(vtkDataArray *array, int component, int64_t first = 0);

// The arrays as one of doubles, or of floats if all are; the array itself if it is one already.
vtkSmartPointer<vtkDataArray> Readable(const std::vector<vtkSmartPointer<vtkDataArray>> &parts,
                                       int components);

// The name that an array selection property holds, or "" for none.
std::string SelectedArray(vtkAlgorithm *filter, int index);

class ParticleInput {
public:
  // Collective. A point that pieces of a mesh share counts once. With `usesSettings`, what the
  // input declares takes the place of any setting below that is at its default.
  ParticleInput(Call &call, vtkDataObject *input, bool usesSettings);

  // These are collective, and refuse the call if the array is missing or unfit. "" is no array.
  // The first two return the name of the one that they have taken.
  std::string UseMass(const std::string &name, double otherwise);
  std::string UseSmoothingLength(const std::string &name, rho_density_options &options);
  void Average(const std::string &name);
  rho_array Radii(const std::string &name);

  rho_periodicity Periodicity(const int axes[3], const double box[6]);

  // The declared box along the periodic axes, and the points' bounds along the others. Returns
  // false if no axis is periodic.
  bool FindPeriodicBounds(double bounds[6]);

  const rho_particles *Particles() const { return &this->View; }
  vtkDataArray *Positions() const { return this->Held.front(); }

  // The point arrays that all blocks have, joined.
  vtkSmartPointer<vtkPointData> Attributes() const;

  // Gives `output` the points and those arrays, with the ignored points as ghosts.
  void PassTo(vtkPointSet *output) const;

private:
  void IgnoreSharedPoints(const std::vector<Block> &blocks);
  void WarnOfUnusedMass();
  bool AnyBlockHas(const std::string &name) const; // collective

  // Warns that `subject` is not used, if so.
  bool HaveMoved(const std::string &subject);

  // With `components` 0 it takes any number, if all blocks agree. With `padsWithZeros`, a block may
  // lack the array.
  vtkDataArray *Find(const char *property, const std::string &name, int components,
                     bool padsWithZeros = false);

  Call &Caller;
  std::vector<vtkDataSet *> Partitions;
  bool UsesSettings;
  Declarations Declared;
  Footprint Points = {};
  std::vector<vtkSmartPointer<vtkDataArray>> Held;
  std::vector<uint8_t> Ignored;
  std::vector<int> Components;
  std::vector<rho_array> Averaged;
  rho_particles View = rho_particles_defaults();
};

} // namespace rho

#endif
