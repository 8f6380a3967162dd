// A point array of an image, or of an evenly spaced rectilinear grid, as the kernels' field.
#ifndef RHO_FILTERS_IMAGE_INPUT_H
#define RHO_FILTERS_IMAGE_INPUT_H

#include "Blocks.h"

#include <rho/grid.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <optional>

namespace rho {

// The point array of that name, or with "" Density, or else the only or the active one. Null unless
// it has one number for each point.
vtkDataArray *ScalarsOf(vtkDataSet *data, const std::string &name);

// A field without values, if `data` is on a regular grid.
std::optional<rho_field> GridOf(vtkDataSet *data);

// Collective: whether it is an image, or an evenly spaced rectilinear grid.
bool IsImage(const Call &call, const Block &block);

// Collective: the blocks of `input` that have points, if all are images, and otherwise none.
std::vector<Block> ImagesOf(const Call &call, vtkDataObject *input);

struct ImageInput {
  // Takes one of ImagesOf(). `arrayName` is as for ScalarsOf(). `name` and `property` are for a
  // refusal.
  ImageInput(Call &call, const Block &image, const std::string &name,
             const std::string &arrayName = "", const char *property = "Array");

  rho_field Field = {};
  vtkSmartPointer<vtkDataArray> Values;
};

// Collective. Refuses an `input` that is not one image.
ImageInput OneImage(Call &call, vtkDataObject *input, const std::string &name,
                    const std::string &arrayName = "", const char *property = "Array");

} // namespace rho

#endif
