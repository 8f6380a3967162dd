// A point array of any data set or composite data set, as the sampler's radii.
#ifndef RHO_FILTERS_SIZING_INPUT_H
#define RHO_FILTERS_SIZING_INPUT_H

#include "ImageInput.h"

#include <rho/sampling.h>

#include <optional>

namespace rho {

class SizingInput {
public:
  // Collective. `data` may be null, for none. `name` is for a refusal.
  SizingInput(Call &call, vtkDataObject *data, const std::string &name,
              const std::string &arrayName);

  // At most one of them is not null.
  const rho_field *Image() const { return this->Grid ? &this->Grid->Field : nullptr; }
  const rho_sizing_mesh *Mesh() const { return this->View ? &*this->View : nullptr; }

private:
  void Append(vtkDataSet *partition, vtkDataArray *radii);

  std::optional<ImageInput> Grid;
  std::optional<rho_sizing_mesh> View;
  std::vector<double> Points, Radii;
  std::vector<int64_t> Simplices;
};

} // namespace rho

#endif
