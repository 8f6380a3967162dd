// An image's point array "Density", or else its active scalars, as the kernels' field.
#ifndef RHO_FILTERS_IMAGE_INPUT_H
#define RHO_FILTERS_IMAGE_INPUT_H

#include "Call.h"

#include <rho/grid.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

class vtkDataObject;

namespace rho {

struct ImageInput {
  // `name` is for a refusal.
  ImageInput(Call &call, vtkDataObject *input, const std::string &name);

  rho_field Field = {};
  vtkSmartPointer<vtkDataArray> Values;
};

} // namespace rho

#endif
