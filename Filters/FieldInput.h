// Members that are images, as the kernels' ensemble of fields.
#ifndef RHO_FILTERS_FIELD_INPUT_H
#define RHO_FILTERS_FIELD_INPUT_H

#include "ImageInput.h"

#include <rho/probability.h>

namespace rho {

class FieldInput {
public:
  // Collective. Afterwards call.Ready() tells whether the members are on one grid.
  FieldInput(Call &call, const std::vector<Block> &members, const std::string &arrayName,
             double isovalue, const rho_periodicity &periodic);
  FieldInput(const FieldInput &) = delete;
  FieldInput &operator=(const FieldInput &) = delete;
  ~FieldInput() = default;

  const rho_field_ensemble *Ensemble() const { return &this->Members; }
  const rho_member_grid &Grid() const { return this->Common; }

private:
  std::vector<ImageInput> Images;
  std::vector<rho_field> Fields;
  rho_field_ensemble Members = {};
  rho_member_grid Common = {};
};

} // namespace rho

#endif
