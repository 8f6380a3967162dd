#include "vtkRhoLogVolumeRepresentation.h"

#include <vtkArrayDispatch.h>
#include <vtkColorTransferFunction.h>
#include <vtkDataArrayRange.h>
#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkFloatArray.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPVView.h>
#include <vtkPiecewiseFunction.h>

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace {

// What lies this far below the peak, or is not positive, is drawn as that.
constexpr double DEEPEST = 1e-14;
// With 14 decades of data, so many fit the 16,384 entries of a card's table on any scale over a
// decade.
constexpr int SAMPLES = 256;

vtkSmartPointer<vtkFloatArray> LogarithmsOf(vtkDataArray *values) {
  auto logarithms = vtkSmartPointer<vtkFloatArray>::New();
  logarithms->SetName(values->GetName());
  logarithms->SetNumberOfValues(values->GetNumberOfTuples());
  const double least = std::max(
      DEEPEST * values->GetFiniteRange(values->GetNumberOfComponents() > 1 ? -1 : 0)[1], DBL_MIN);
  const auto convert = [&](auto *array) {
    float *to = logarithms->GetPointer(0);
    for (const auto tuple : vtk::DataArrayTupleRange(array)) {
      double value = tuple[0];
      for (int i = 1; i < tuple.size(); i++)
        value = std::hypot(value, static_cast<double>(tuple[i]));
      *to++ = static_cast<float>(std::log10(value > least && std::isfinite(value) ? value : least));
    }
  };
  if (!vtkArrayDispatch::DispatchByValueType<vtkArrayDispatch::Reals>::Execute(values, convert))
    convert(values);
  return logarithms;
}

// Calls use(logarithm, value) in even steps through a function's range.
template <typename Use> void SampleRange(const double range[2], Use use) {
  const double top = std::log10(std::max(range[1], DBL_MIN)),
               bottom = range[0] > 0 ? std::log10(range[0]) : top - 6;
  for (int i = 0; i < SAMPLES; i++) {
    const double logarithm = bottom + (top - bottom) * i / (SAMPLES - 1);
    use(logarithm, std::clamp(std::pow(10, logarithm), range[0], range[1]));
  }
}

} // namespace

vtkStandardNewMacro(vtkRhoLogVolumeRepresentation);

vtkRhoLogVolumeRepresentation::vtkRhoLogVolumeRepresentation()
    : ColorsOfLogarithms(vtkSmartPointer<vtkColorTransferFunction>::New()),
      OpacitiesOfLogarithms(vtkSmartPointer<vtkPiecewiseFunction>::New()) {
  this->SetColor(this->ColorsOfLogarithms);
  this->SetScalarOpacity(this->OpacitiesOfLogarithms);
  this->SetInterpolationType(VTK_LINEAR_INTERPOLATION);
}

vtkRhoLogVolumeRepresentation::~vtkRhoLogVolumeRepresentation() = default;

void vtkRhoLogVolumeRepresentation::SetColorsOfValues(vtkColorTransferFunction *colors) {
  this->Colors = colors;
  this->SampledAt = 0;
}

void vtkRhoLogVolumeRepresentation::SetOpacitiesOfValues(vtkPiecewiseFunction *opacities) {
  this->Opacities = opacities;
  this->SampledAt = 0;
}

void vtkRhoLogVolumeRepresentation::SetColorArray(int index, int port, int connection,
                                                  int association, const char *name) {
  this->SetInputArrayToProcess(index, port, connection, association, name);
  this->MarkModified();
}

void vtkRhoLogVolumeRepresentation::SampleFunctions() {
  if (!this->Colors || !this->Opacities)
    return;
  const vtkMTimeType changed = std::max(this->Colors->GetMTime(), this->Opacities->GetMTime());
  if (changed == this->SampledAt)
    return;
  this->SampledAt = changed;
  this->ColorsOfLogarithms->RemoveAllPoints();
  SampleRange(this->Colors->GetRange(), [&](double logarithm, double value) {
    double color[3];
    this->Colors->vtkColorTransferFunction::GetColor(value, color);
    this->ColorsOfLogarithms->AddRGBPoint(logarithm, color[0], color[1], color[2]);
  });
  this->OpacitiesOfLogarithms->RemoveAllPoints();
  SampleRange(this->Opacities->GetRange(), [&](double logarithm, double value) {
    this->OpacitiesOfLogarithms->AddPoint(logarithm, this->Opacities->GetValue(value));
  });
}

int vtkRhoLogVolumeRepresentation::ProcessViewRequest(vtkInformationRequestKey *type,
                                                      vtkInformation *given,
                                                      vtkInformation *answer) {
  const int result = this->Superclass::ProcessViewRequest(type, given, answer);
  if (type == vtkPVView::REQUEST_RENDER()) {
    this->SampleFunctions();
    // Rays through an image of no thickness take minutes, and a projection turns a volume into one.
    const int *whole = this->WholeExtent;
    if (whole[0] == whole[1] || whole[2] == whole[3] || whole[4] == whole[5])
      this->Actor->SetVisibility(false);
  }
  return result;
}

int vtkRhoLogVolumeRepresentation::RequestData(vtkInformation *request,
                                               vtkInformationVector **inputs,
                                               vtkInformationVector *outputs) {
  const int result = this->Superclass::RequestData(request, inputs, outputs);
  vtkInformation *chosen = this->GetInputArrayInformation(0);
  const char *name = chosen->Get(vtkDataObject::FIELD_NAME());
  // The cache is a shallow copy, with a list of arrays of its own.
  vtkDataSetAttributes *arrays =
      this->Cache && name
          ? this->Cache->GetAttributes(chosen->Get(vtkDataObject::FIELD_ASSOCIATION()))
          : nullptr;
  if (vtkDataArray *values = arrays ? arrays->GetArray(name) : nullptr)
    arrays->AddArray(LogarithmsOf(values));
  return result;
}
