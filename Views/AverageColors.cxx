#include "AverageColors.h"

#include "ColorScale.h"
#include "UnitLabels.h"
#include "vtkRhoFieldInformation.h"

#include <rho/picture.h>

#include <vtkDataObject.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

#include <algorithm>
#include <utility>

namespace rho {

std::string AverageColors::TakeNew(vtkSMProxy *source) {
  const vtkSMPropertyHelper names(source, "AveragedArrays");
  const std::vector<std::string> known = std::exchange(this->Averages, {});
  std::string added;
  for (unsigned i = 0; i < names.GetNumberOfElements(); i++) {
    const std::string given = names.GetAsString(i),
                      name = given == "Density" ? "InputDensity" : given;
    if (!vtkSMSourceProxy::SafeDownCast(source)->GetDataInformation(0)->GetArrayInformation(
            name.c_str(), vtkDataObject::POINT))
      continue;
    this->Averages.push_back(name);
    if (added.empty() && std::find(known.begin(), known.end(), name) == known.end())
      added = name;
  }
  return added;
}

void AverageColors::Update(vtkSMProxy *shown, vtkSMProxy *view, const std::string &main,
                           int flatAxis, bool follows) {
  auto *source = vtkSMSourceProxy::SafeDownCast(vtkSMPropertyHelper(shown, "Input").GetAsProxy());
  const std::string array = ColorArrayOf(shown);
  vtkPVArrayInformation *values =
      source->GetDataInformation(0)->GetArrayInformation(array.c_str(), vtkDataObject::POINT);
  vtkSMProxy *colors = vtkSMPropertyHelper(shown, "LookupTable").GetAsProxy();
  const bool isNew = this->Colors.count(array) == 0;
  if (!values || !colors ||
      !(isNew || (follows && vtkSMPropertyHelper(colors, "RGBPoints").GetDoubleArray() ==
                                 this->Colors[array])))
    return;
  // A vector shows its component along the line of sight, where it has one.
  const bool hasSight =
                 vtkSMPropertyHelper(source, "Projection", true).GetAsInt() != RHO_PROJECT_CUSTOM ||
                 vtkSMPropertyHelper(source, "TurnVectors").GetAsInt(),
             isMean = std::count(this->Averages.begin(), this->Averages.end(), array) > 0;
  const int components = values->GetNumberOfComponents(), component = components == 1 ? 0
                                                                      : components == 3 && hasSight
                                                                          ? flatAxis
                                                                          : -1;
  vtkNew<vtkRhoFieldInformation> found;
  found->Choose(0, main);
  found->ChooseAverage(array, component);
  source->GatherInformation(found);
  const bool isSigned = isMean && components > 1 && component >= 0;
  rho_scale scale = {RHO_DIVERGING_SCALE, -RHO_MOST_MAGNIFICATION, RHO_MOST_MAGNIFICATION};
  const bool isStrongLens = array == "Magnification" && values->GetComponentRange(0)[0] < 0;
  if (!isStrongLens && !rho_plan_scale(&found->SurveyOfAverage(), isSigned, &scale))
    return;
  vtkSMPropertyHelper(colors, "VectorMode")
      .Set(components > 1 && component >= 0 ? "Component" : "Magnitude");
  vtkSMPropertyHelper(colors, "VectorComponent").Set(std::max(component, 0));
  vtkSMProxy *legend = LegendOf(shown, view);
  if (legend && components > 1)
    SetTexts(legend, "ComponentTitle",
             {component < 0   ? "Magnitude"
              : !isMean       ? "along the line of sight"
              : flatAxis == 1 ? "away from the viewer"
                              : "towards the viewer"});
  if (legend && isNew)
    vtkSMPropertyHelper(legend, "ScalarBarLength").Set(0.5);
  SetNumbers(colors, "NanColor", {0, 0, 0});
  SetColorScale(colors, legend, scale, isSigned && flatAxis != 1); // What recedes is red.
  this->Colors[array] = vtkSMPropertyHelper(colors, "RGBPoints").GetDoubleArray();
}

} // namespace rho
