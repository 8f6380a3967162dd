// The points of any data set or composite data set, as the kernels' particles. Arrays are read in
// place if there is one block and they hold floats or doubles.
#ifndef RHO_FILTERS_PARTICLE_INPUT_H
#define RHO_FILTERS_PARTICLE_INPUT_H

#include "Arrays.h"
#include "Blocks.h"
#include "Declarations.h"

#include <rho/particle_set.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <optional>
#include <string>
#include <vector>

class vtkDataObject;
class vtkDataSet;
class vtkPointData;
class vtkPointSet;

namespace rho {

class ParticleInput {
public:
  // Collective. A point that pieces of a mesh share counts once.
  ParticleInput(Call &call, vtkDataObject *input);

  // These are collective, and refuse the call if an array is missing or unfit. "" is no array.
  // The first resolves `settings` against what the input declares, and takes the arrays they name.
  void Resolve(Settings &settings);
  void Average(const std::string &name, const char *property = "AveragedArrays");
  rho_array UseRadii(const std::string &name);

  // The set reads this object's arrays.
  void AssignTo(rho_particle_set *set) const;

  // When the points were last modified. ParaView renews the data object around them far more often.
  vtkMTimeType PointsTime() const;

  const rho_particles *Particles() const { return &this->View; }
  vtkDataArray *Positions() const { return this->Held.front(); }

  // The point arrays that all blocks have, joined. Real arrays that only some species have are NaN
  // in the others.
  vtkSmartPointer<vtkPointData> Attributes();

  // Gives `output` the points and those arrays, with the ignored points as ghosts.
  void PassTo(vtkPointSet *output);

private:
  void IgnoreSharedPoints(const std::vector<Block> &blocks);
  void JoinDeclaredSpecies();

  // With a `padding`, a block may lack the array and has that value instead.
  vtkDataArray *Find(const char *property, const std::string &name, int components,
                     std::optional<double> padding = {});
  rho_array FindColumn(const char *property, const std::string &name,
                       std::optional<double> padding = {});

  Call &Caller;
  vtkDataObject *Data;
  std::vector<vtkDataSet *> Partitions;
  std::string Columns; // the names of those that Resolve() has taken
  std::vector<int64_t> BlockCounts;
  bool HasSpecies = false; // even if they are taken together
  std::vector<uint8_t> DeclaredSpecies;
  rho_array Labels = {}, Radii = {};
  std::vector<vtkSmartPointer<vtkDataArray>> Held;
  std::vector<uint8_t> Ignored;
  std::vector<int> Components;
  std::vector<rho_array> Averaged;
  rho_particles View = rho_particles_defaults();
};

} // namespace rho

#endif
