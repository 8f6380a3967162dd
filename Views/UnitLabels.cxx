#include "UnitLabels.h"

#include "Camera.h"
#include "ColorScale.h"

#include <vtkDataObject.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>

namespace rho {
namespace {

// Masks of the axes grid. Labels on the right would run into the legend.
constexpr int LOWER_SIDES = 7, ALL_SIDES = 63;

std::string WithUnit(const std::string &name, const std::string &unit) {
  return unit.empty() ? name : name + " (" + unit + ")";
}

// Only a title that is a name, with or without a unit, is replaced.
void SetTitle(vtkSMProxy *proxy, const std::string &property, const std::string &name,
              const std::string &unit) {
  const std::string now = vtkSMPropertyHelper(proxy, property.c_str()).GetAsString();
  if (now == name || (now.rfind(name + " (", 0) == 0 && now.back() == ')'))
    SetTexts(proxy, property.c_str(), {WithUnit(name, unit)});
}

vtkSMProxy *AxesGridOf(vtkSMProxy *view) {
  return vtkSMPropertyHelper(view, "AxesGrid").GetAsProxy();
}

} // namespace

std::string UnitOf(vtkPVDataInformation *data, const std::string &array) {
  vtkPVArrayInformation *texts =
      data->GetArrayInformation(("UnitOf" + array).c_str(), vtkDataObject::FIELD);
  const std::string unit =
      texts && texts->GetNumberOfStringValues() > 0 ? texts->GetStringValue(0) : "";
  return unit.find_first_of("$|") == std::string::npos ? unit : ""; // which would start a formula
}

std::string ColorArrayOf(vtkSMProxy *shown) {
  const char *array = vtkSMPropertyHelper(shown, "ColorArrayName").GetInputArrayNameToProcess();
  return array ? array : "";
}

void LabelLegend(vtkSMProxy *shown, vtkSMProxy *view, vtkPVDataInformation *data) {
  const std::string array = ColorArrayOf(shown);
  vtkSMProxy *legend = array.empty() ? nullptr : LegendOf(shown, view);
  if (!legend)
    return;
  SetTitle(legend, "Title", array, UnitOf(data, array));
  legend->UpdateVTKObjects();
}

bool HasUnitAxes(vtkSMProxy *view) {
  return AxesGridOf(view) && vtkSMPropertyHelper(AxesGridOf(view), "UseModelTransform").GetAsInt();
}

void LabelAxes(vtkSMProxy *view, vtkPVDataInformation *data) {
  if (!HasUnitAxes(view))
    return;
  for (const std::string axis : {"X", "Y", "Z"})
    for (const std::string prime : {"", "'"})
      SetTitle(AxesGridOf(view), axis + "Title", static_cast<char>(axis[0] - 'X' + 'x') + prime,
               UnitOf(data, "Points"));
  AxesGridOf(view)->UpdateVTKObjects();
}

void PlaceAxes(vtkSMProxy *view, vtkPVDataInformation *data, const rho_field &field,
               const double part[6]) {
  vtkSMProxy *axes = AxesGridOf(view);
  const bool isWanted = FlatAxis(field) >= 0 && !UnitOf(data, "Points").empty();
  if (!axes || (!isWanted && !HasUnitAxes(view)))
    return;
  vtkPVArrayInformation *center = data->GetArrayInformation("Center", vtkDataObject::FIELD);
  std::vector<double> matrix(16), bounds(6);
  vtkVector3d start(field.origin);
  for (int row = 0; row < 3; row++) {
    std::copy_n(field.direction + 3 * row, 3, &matrix[4 * row]);
    start[row] -= matrix[4 * row + 3] =
        center && center->GetNumberOfComponents() == 3 ? center->GetComponentRange(row)[0] : 0;
  }
  matrix[15] = 1;
  const bool isTurned = field.direction[0] + field.direction[4] + field.direction[8] != 3;
  for (int axis = 0; axis < 3; axis++) {
    const double side = static_cast<double>(field.dimensions[axis] - 1) * field.spacing[axis];
    for (const int end : {2 * axis, 2 * axis + 1})
      bounds[end] = start.Dot(AxisOf(field, axis)) + part[end] * side;
    const std::string name(1, "XYZ"[axis]);
    SetTexts(axes, (name + "Title").c_str(),
             {isWanted ? std::string(1, "xyz"[axis]) + (isTurned ? "'" : "") : name + " Axis"});
    for (const char *size : {"TitleFontSize", "LabelFontSize"})
      vtkSMPropertyHelper(axes, (name + size).c_str()).Set(14);
  }
  SetNumbers(axes, "ModelTransformMatrix", matrix);
  SetNumbers(axes, "ModelBounds", bounds);
  vtkSMPropertyHelper(axes, "AxesToLabel").Set(isWanted ? LOWER_SIDES : ALL_SIDES);
  vtkSMPropertyHelper(axes, "UseModelTransform").Set(isWanted);
  vtkSMPropertyHelper(axes, "Visibility").Set(isWanted);
  vtkSMPropertyHelper(view, "OrientationAxesVisibility").Set(!isWanted);
  axes->UpdateVTKObjects();
}

} // namespace rho
