// The points of any data set or composite data set, as the kernels' particles. Arrays are read in
// place if there is one block and they hold floats or doubles.
#ifndef RHO_FILTERS_PARTICLE_INPUT_H
#define RHO_FILTERS_PARTICLE_INPUT_H

#include "Blocks.h"

#include <rho/particles.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <string>
#include <vector>

class vtkAlgorithm;
class vtkDataObject;
class vtkDataSet;
class vtkPointData;

namespace rho {

// A view of one component of an array that Readable() has given, from tuple `first` on.
rho_array View(vtkDataArray *array, int component, int64_t first = 0);

// The arrays as one of doubles, or of floats if all are; the array itself if it is one already.
vtkSmartPointer<vtkDataArray> Readable(const std::vector<vtkSmartPointer<vtkDataArray>> &parts,
                                       int components);

// The name that an array selection property holds, or "" for none.
std::string SelectedArray(vtkAlgorithm *filter, int index);

rho_periodicity Periodicity(const int axes[3], const double box[6]);

class ParticleInput {
public:
  // Collective. A point that pieces of a mesh share counts once.
  ParticleInput(Call &call, vtkDataObject *input);

  // These refuse the call if the array is missing or unfit. "" is no array.
  void UseMass(const std::string &name, double otherwise);
  void UseSmoothingLength(const std::string &name);
  void Average(const std::string &name); // collective

  // Warns of an array named like a mass, if UseMass() has left every mass 1.
  void WarnOfUnusedMass();

  const rho_particles *Particles() const { return &this->View; }
  vtkDataArray *Positions() const { return this->Held.front(); }

  // The point arrays that all blocks have, joined.
  vtkSmartPointer<vtkPointData> Attributes() const;

private:
  void IgnoreSharedPoints(const std::vector<Block> &blocks);

  // With `components` 0 it takes any number, if all blocks agree.
  vtkDataArray *Find(const char *property, const std::string &name, int components);

  Call &Caller;
  std::vector<vtkDataSet *> Partitions;
  std::vector<vtkSmartPointer<vtkDataArray>> Held;
  std::vector<uint8_t> Ignored;
  std::vector<int> Components;
  std::vector<rho_array> Averaged;
  rho_particles View = rho_particles_defaults();
};

} // namespace rho

#endif
