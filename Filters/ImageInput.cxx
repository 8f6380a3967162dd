#include "ImageInput.h"

#include "ParticleInput.h"

#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>

#include <algorithm>

rho::ImageInput::ImageInput(Call &call, vtkDataObject *input, const std::string &name) {
  auto *image = vtkImageData::SafeDownCast(input);
  if (!image)
    call.Refuse(name + " is not a single image.");
  if (!image || image->GetNumberOfPoints() == 0)
    return;
  vtkPointData *arrays = image->GetPointData();
  vtkDataArray *array =
      arrays->HasArray("Density") ? arrays->GetArray("Density") : arrays->GetScalars();
  if (!array && arrays->GetNumberOfArrays() == 1)
    array = arrays->GetArray(0);
  if (!array || array->GetNumberOfComponents() != 1 ||
      array->GetNumberOfTuples() != image->GetNumberOfPoints()) {
    call.Refuse(name + " has no point array Density, and no active scalars of one component.");
    return;
  }
  this->Values = Readable({array}, 1);
  this->Field.values = this->Values->GetVoidPointer(0);
  this->Field.type = View(this->Values, 0).type;
  std::copy_n(image->GetExtent(), 6, this->Field.extent);
  image->GetOrigin(this->Field.origin);
  image->GetSpacing(this->Field.spacing);
  std::copy_n(image->GetDirectionMatrix()->GetData(), 9, this->Field.direction);
}
