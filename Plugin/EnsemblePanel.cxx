#include "EnsemblePanel.h"

#include "PanelData.h"

#include <rho/clusters.h>
#include <rho/probability.h>
#include <rho/tracks.h>

#include <vtkDataObject.h>
#include <vtkDataSetAttributes.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTrace.h>

#include <QRegularExpression>
#include <QStringList>

#include <cmath>

namespace rho {
namespace {

// Of the members' diagonal.
constexpr double FIRST_DISTANCE = 0.03;

// 1, 2 or 5 times a power of ten.
double RoundLength(double length) {
  const double power = std::pow(10, std::floor(std::log10(length))), digit = length / power;
  return power * (digit < 1.4 ? 1 : digit < 3.2 ? 2 : digit < 7 ? 5 : 10);
}

void StartFields(vtkSMProxy *filter, vtkPVDataInformation *input) {
  Apply(filter, "Measure", {RHO_EXCEEDANCE});
  vtkPVDataSetAttributesInformation *arrays = input->GetPointDataInformation();
  vtkPVArrayInformation *array = arrays->GetAttributeInformation(vtkDataSetAttributes::SCALARS);
  for (int i = 0; i < arrays->GetNumberOfArrays() && !array; i++)
    if (arrays->GetArrayInformation(i)->GetNumberOfComponents() == 1)
      array = arrays->GetArrayInformation(i);
  if (!array)
    return;
  vtkSMPropertyHelper(filter, "Array")
      .SetInputArrayToProcess(vtkDataObject::POINT, array->GetName());
  const double *range = array->GetComponentFiniteRange(0);
  if (const double step = RoundLength((range[1] - range[0]) / 10); step > 0)
    Apply(filter, "Isovalue", {step * std::round((range[0] + range[1]) / 2 / step)});
}

void StartFromData(vtkSMProxy *filter) {
  vtkPVDataInformation *input = InputOf(filter);
  const bool isOneMember = vtkSMPropertyHelper(filter, "Input").GetNumberOfElements() == 1 &&
                           (!input->IsCompositeDataSet() || input->GetNumberOfDataSets() <= 1 ||
                            input->GetCompositeDataSetType() == VTK_PARTITIONED_DATA_SET);
  if (isOneMember && input->GetNumberOfTimeSteps() > 1)
    vtkSMPropertyHelper(filter, "MembersFrom").Set("Time Steps");
  Apply(filter, "BandwidthSelection", {RHO_AUTO_BANDWIDTH});
  Apply(filter, "ScaleAxes", {static_cast<double>(HasUnevenSides(input))});
  Apply(filter, "ClusterScale", {RHO_SCALE_SPREAD});
  const std::optional<Box> period = PeriodicBoxFor(filter);
  if (!period)
    return;
  const double *box = input->GetBounds(),
               diagonal = std::hypot(box[1] - box[0], box[3] - box[2], box[5] - box[4]);
  Apply(filter, "PeriodicBox", {period->begin(), period->end()});
  if (std::abs((*period)[1] - (*period)[0] - 360) < 1e-9 && rho_bounds_may_be_degrees(box))
    Apply(filter, "Periodic", {1, 0, 0});
  if (HasGrids(input) && filter->GetProperty("Isovalue"))
    StartFields(filter, input);
  else if (diagonal > 0)
    Apply(filter, "Distance", {RoundLength(FIRST_DISTANCE * diagonal)});
}

} // namespace

// The result of another ensemble filter is selected after its Apply, but only its members can be
// meant.
void StartEnsemble(vtkSMProxy *filter) {
  const vtkSMPropertyHelper inputs(filter, "Input");
  vtkSMProxy *before = inputs.GetAsProxy();
  const bool follows = before->GetProperty("MembersFrom") && inputs.GetOutputPort() == 0;
  if (follows)
    filter->GetProperty("Input")->Copy(before->GetProperty("Input"));
  StartFromData(filter);
  for (const char *name :
       {"MembersFrom", "MemberArray", "MemberWeights", "BandwidthSelection", "Bandwidth",
        "BandwidthMatrix", "ScaleAxes", "Periodic", "PeriodicBox", "Array", "Isovalue"})
    if (follows && filter->GetProperty(name) && before->GetProperty(name))
      filter->GetProperty(name)->Copy(before->GetProperty(name));
}

void StartMembers(vtkSMProxy *filter) {
  // The NetCDF reader starts with the members as shells of a sphere, which cannot be compared.
  auto *reader = vtkSMSourceProxy::SafeDownCast(vtkSMPropertyHelper(filter, "Input").GetAsProxy());
  if (reader->GetProperty("SphericalCoordinates") && !HasGrids(InputOf(filter))) {
    SM_SCOPED_TRACE(PropertiesModified).arg("proxy", reader);
    Apply(reader, "SphericalCoordinates", {0});
    reader->UpdateVTKObjects();
    reader->UpdatePipeline();
  }
  if (reader->GetProperty("SphericalCoordinates") && reader->GetProperty("Dimensions")) {
    // As in "(lat, lon, member)", with x last.
    const QStringList names =
        QString(vtkSMPropertyHelper(reader, "Dimensions").GetAsString()).split(',');
    const auto place = names.indexOf(QRegularExpression(".*(member|number|realization|ens).*"));
    if (place >= 0 && names.size() == 3)
      Apply(filter, "Axis", {2.0 - static_cast<double>(place)});
  }
  if (!HasGrids(InputOf(filter)) && !InputOf(filter)->DataSetTypeIsA("vtkStructuredGrid"))
    vtkSMPropertyHelper(filter, "From").Set("Point Array");
}

} // namespace rho
