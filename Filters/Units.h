// Units travel as field data: UnitOfPoints for the lengths, and UnitOfMass and so on for the
// arrays. With them go the numbers of the file's header, such as Redshift.
#ifndef RHO_FILTERS_UNITS_H
#define RHO_FILTERS_UNITS_H

#include "Call.h"
#include "Settings.h"

#include <rho/particle_set.h>

#include <map>
#include <string>
#include <vector>

class vtkDataObject;

namespace rho {

class Units {
public:
  Units() = default;
  // Collective. A unit on which the blocks differ is unknown.
  Units(const Call &call, vtkDataObject *input);

  // "" if it is unknown. The lengths are those of the array Points.
  std::string Of(const std::string &array) const;
  void Set(const std::string &array, const std::string &unit) { this->Texts[array] = unit; }

  // As AddBesideInput() does with the array.
  void SetBesideInput(const std::string &array, const std::string &unit);

  // Those of the density that `set` has just given, of particles that have these units.
  rho_result_units OfResults(const rho_particle_set *set, const Settings &settings) const;

  // For a result with arrays of its own.
  Units HeaderAlone() const;

  void AddTo(vtkDataObject *output) const;

private:
  void Collect(vtkDataObject *data);

  std::map<std::string, std::string> Texts;
  std::map<std::string, std::vector<double>> Header; // one number each, or none
};

} // namespace rho

#endif
