#include "vtkRhoPixelColors.h"

#include "ColorScale.h"
#include "vtkRhoFieldInformation.h"

#include <rho/picture.h>

#include <vtkColorTransferFunction.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>

#include <vector>

vtkStandardNewMacro(vtkRhoPixelColors);

int vtkRhoPixelColors::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                   vtkInformationVector *outputs) {
  vtkImageData *input = vtkImageData::GetData(inputs[0]), *output = vtkImageData::GetData(outputs);
  vtkDataArray *values = input->GetPointData()->GetArray("Density");
  if (!values) {
    vtkErrorMacro("The image has no Density.");
    return 0;
  }
  vtkNew<vtkRhoFieldInformation> found;
  found->Choose(0, "Density");
  found->SurveyOwnPart(this->GetInputAlgorithm());
  rho_picture picture;
  if (!rho_plan_picture(&found->Survey(), static_cast<double>(values->GetNumberOfTuples()),
                        RHO_PICTURE_OF_IMAGE, &picture))
    picture = {1, 10}; // Nothing is positive, and all is black.
  std::vector<double> points =
      rho::ColorPoints(rho::Palette::PARTICLES, picture.bottom, picture.top, false);
  vtkNew<vtkColorTransferFunction> colors;
  colors->FillFromDataPointer(static_cast<int>(points.size() / 4), points.data());
  colors->SetScaleToLog10();
  output->CopyStructure(input);
  output->GetPointData()->Initialize();
  output->GetPointData()->SetScalars(
      vtk::TakeSmartPointer(colors->MapScalars(values, VTK_COLOR_MODE_MAP_SCALARS, 0, VTK_RGB)));
  vtkNew<vtkDoubleArray> scale;
  scale->SetName("Scale");
  scale->InsertNextValue(picture.bottom);
  scale->InsertNextValue(picture.top);
  output->GetFieldData()->AddArray(scale);
  return 1;
}
