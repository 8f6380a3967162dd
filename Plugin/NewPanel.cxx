#include "NewPanel.h"

#include "EnsemblePanel.h"
#include "PanelData.h"

#include <rho/analysis.h>

#include <pqCoreUtilities.h>
#include <pqPipelineSource.h>
#include <vtkCommand.h>
#include <vtkPVDataInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMProxy.h>
#include <vtkSMTrace.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <algorithm>
#include <cmath>

namespace {

using Numbers = std::vector<double>;

Numbers NumbersIn(const std::optional<rho::Box> &box) {
  return box ? Numbers(box->begin(), box->end()) : Numbers();
}

void ChooseArray(vtkSMProxy *filter, const char *property, const std::string &array) {
  if (filter->GetProperty(property) && !array.empty())
    vtkSMPropertyHelper(filter, property)
        .SetInputArrayToProcess(vtkDataObject::POINT, array.c_str());
}

bool IsShown(vtkSMProxy *filter, const char *property, const std::string &array) {
  return filter->GetProperty(property) &&
         vtkSMUncheckedPropertyHelper(filter, property).GetInputArrayNameToProcess() == array;
}

bool IsEdited(vtkSMProperty *property) {
  const vtkSMPropertyHelper applied(property);
  const vtkSMUncheckedPropertyHelper shown(property);
  for (unsigned i = 0; i < applied.GetNumberOfElements() && i < shown.GetNumberOfElements(); i++)
    if (applied.GetAsVariant(i) != shown.GetAsVariant(i))
      return true;
  return false;
}

// Cells would leak into a vacuum, so atoms get a Gaussian of about their own size.
void StartAtoms(vtkSMProxy *filter, vtkPVDataInformation *input) {
  const std::string unit = rho::FieldText(input, "UnitOfPoints");
  if (!filter->GetProperty("BoundsAre") || (unit != "nm" && unit != "Angstrom"))
    return;
  rho::Apply(filter, "Estimator", {RHO_KDE});
  rho::Apply(filter, "Bandwidth", {unit == "nm" ? 0.1 : 1});
}

void StartParticles(vtkSMProxy *filter, vtkPVDataInformation *input) {
  const rho::Declarations declared = rho::DeclaredFor(filter);
  ChooseArray(filter, "MassArray", declared.MassArray);
  rho::Apply(filter, "Periodic", declared.Periodic);
  // At its default the box is each time step's own, in the reader's Units. One that only the server
  // can judge stays so too.
  const bool isServers =
      input->GetArrayInformation("DeclaredBox", vtkDataObject::FIELD) &&
      (declared.Box.empty() || !declared.Cell.empty() || input->GetNumberOfTimeSteps() > 1 ||
       (!rho::FieldText(input, "UnitOfPoints").empty() &&
        !rho::FieldNumbers(input, "ScaleFactor").empty()));
  if (!isServers)
    rho::Apply(filter, "PeriodicBox", NumbersIn(rho::PeriodicBoxFor(filter)));
  if (filter->GetProperty("SmoothingLengthArray") && !declared.SmoothingLengthArray.empty()) {
    ChooseArray(filter, "SmoothingLengthArray", declared.SmoothingLengthArray);
    rho::Apply(filter, "SmoothingLengthFactor", declared.SmoothingLengthFactor);
    rho::Apply(filter, "Kernel", declared.Kernel);
  }
  const Numbers box = NumbersIn(rho::InputBoxFor(filter));
  bool isFlat = false;
  for (size_t low = 0; low < box.size(); low += 2)
    if (box[low] == box[low + 1]) {
      rho::Apply(filter, "Projection", {RHO_PROJECT_X + static_cast<double>(low) / 2});
      isFlat = true;
    }
  StartAtoms(filter, input);
  rho::Apply(filter, "TurnVectors", {1});
  rho::Apply(filter, "NanWhereEmpty", {1});
  // A grid that followed the particles of a series would jump from step to step.
  if (filter->GetProperty("BoundsAre") && input->GetNumberOfTimeSteps() > 1 && !box.empty() &&
      !isFlat && declared.Periodic != Numbers{1, 1, 1}) {
    rho::Apply(filter, "UseInputBounds", {0});
    vtkSMPropertyHelper(filter, "BoundsAre").Set("Cell Edges");
  }
}

bool IsOnePeriod(vtkPVDataInformation *image) {
  rho_field field = {{}, {}, {}, {}, {1, 0, 0, 0, 1, 0, 0, 0, 1}};
  for (int low = 0; low < 6; low += 2) {
    const int steps = image->GetExtent()[low + 1] - image->GetExtent()[low];
    field.dimensions[low / 2] = steps + 1;
    field.spacing[low / 2] =
        (image->GetBounds()[low + 1] - image->GetBounds()[low]) / std::max(steps, 1);
  }
  const rho_periodicity periodic = rho::PeriodicityOf(rho::FieldNumbers(image, "Periodic"),
                                                      rho::FieldNumbers(image, "PeriodicBox"));
  return !image->GetArrayInformation("Direction", vtkDataObject::FIELD) &&
         rho_field_is_one_period(&field, &periodic);
}

void StartSpectrumOfImage(vtkSMProxy *filter, vtkPVDataInformation *image) {
  if (!IsOnePeriod(image))
    return;
  vtkSMPropertyHelper(filter, "Boundary").Set("Periodic");
  const std::set<std::string> splines = {"NGP", "CIC", "TSC", "PCS"};
  rho::Apply(filter, "Compensate",
             {static_cast<double>(splines.count(rho::FieldText(image, "Estimator")))});
}

void StartLens(vtkSMProxy *filter, vtkPVDataInformation *image) {
  if (IsOnePeriod(image))
    vtkSMPropertyHelper(filter, "Boundary").Set("Periodic");
  if (rho::FieldText(image, "UnitOfDensity") != "Msun / kpc^2")
    return;
  rho::Apply(filter, "UseRedshifts", {1});
  // At the observer, a snapshot would be no lens.
  if (const Numbers redshift = rho::FieldNumbers(image, "Redshift");
      !redshift.empty() && redshift[0] > 0.01) {
    rho::Apply(filter, "LensRedshift", redshift);
    rho::Apply(filter, "SourceRedshift",
               {std::max(rho::Setting(filter, "SourceRedshift")[0], std::ceil(2 * redshift[0]))});
  }
}

} // namespace

NewPanel::NewPanel(pqPipelineSource *filter) : QObject(filter), Filter(filter->getProxy()) {
  vtkSMProxy *proxy = this->Filter;
  vtkPVDataInformation *input = rho::InputOf(proxy);
  if (!input)
    return;
  SM_SCOPED_TRACE(PropertiesModified).arg("proxy", proxy);
  if (proxy->GetProperty("MembersFrom"))
    rho::StartEnsemble(proxy);
  else if (proxy->GetProperty("UnwrapLongitude"))
    rho::StartMembers(proxy);
  else if (proxy->GetProperty("Compensate") && input->DataSetTypeIsA("vtkImageData"))
    StartSpectrumOfImage(proxy, input);
  else if (proxy->GetProperty("CriticalDensity"))
    StartLens(proxy, input);
  else if (proxy->GetProperty("MassArray"))
    StartParticles(proxy, input);
  const Numbers bounds = NumbersIn(proxy->GetProperty("Compensate") ? rho::PeriodicBoxFor(proxy)
                                                                    : rho::InputBoxFor(proxy));
  rho::Apply(proxy, "Bounds", bounds);
  const auto watch = [&](std::initializer_list<const char *> names, const char *slot) {
    for (const char *name : names)
      if (vtkSMProperty *property = proxy->GetProperty(name))
        pqCoreUtilities::connect(property, vtkCommand::UncheckedPropertyModifiedEvent, this, slot);
  };
  if (proxy->GetProperty("Dimensions")) {
    rho::Apply(proxy, "Dimensions",
               *this->ProposedDimensions.insert(rho::DimensionsFor(proxy)).first);
    this->ProposedBounds.insert(bounds);
    watch({"Projection", "ProjectionNormal", "ProjectionUp", "ProjectionCenter", "UseInputBounds",
           "Bounds", "Periodic", "PeriodicBox", "BandwidthSelection", "ScaleAxes"},
          SLOT(FollowGrid(vtkObject *)));
  }
  if (proxy->GetProperty("UseInputSettings"))
    watch({"MassArray", "Periodic", "SmoothingLengthArray", "SmoothingLengthFactor"},
          SLOT(FollowDeclarations(vtkObject *)));
  watch({"UseInputSettings", "UseInputMasses", "UseInputBox", "UseInputLengths"},
        SLOT(FollowSwitches()));
  proxy->UpdateVTKObjects();
}

void NewPanel::FollowGrid(vtkObject *changed) {
  vtkSMProperty *bounds = this->Filter->GetProperty("Bounds");
  // Python and Undo change the applied values too, and say for themselves what goes with them.
  if (!IsEdited(vtkSMProperty::SafeDownCast(changed)) &&
      !IsEdited(this->Filter->GetProperty("Dimensions")) && !IsEdited(bounds))
    return;
  if (changed != bounds && this->ProposedBounds.count(rho::Setting(this->Filter, "Bounds")) > 0)
    rho::Propose(this->Filter, "Bounds",
                 *this->ProposedBounds.insert(NumbersIn(rho::InputBoxFor(this->Filter))).first);
  if (this->ProposedDimensions.count(rho::Setting(this->Filter, "Dimensions")) > 0)
    rho::Propose(this->Filter, "Dimensions",
                 *this->ProposedDimensions.insert(rho::DimensionsFor(this->Filter)).first);
}

void NewPanel::TurnOff(const char *name) {
  if (this->TurnedOff.insert(name).second)
    rho::Propose(this->Filter, name, {0});
}

// The panel started with the file's values, which would win over a switch that is off. So those go
// and come with their switch. Values of the user's own stay.
void NewPanel::FollowSwitches() {
  vtkSMProxy *proxy = this->Filter;
  const rho::Declarations declared = rho::DeclaredFor(proxy);
  for (const std::string name : {"UseInputMasses", "UseInputBox", "UseInputLengths"}) {
    const bool isOn = rho::UsesInput(proxy, name.c_str()),
               hasTurned =
                   isOn ? this->TurnedOff.erase(name) > 0 : this->TurnedOff.insert(name).second;
    if (!hasTurned)
      continue;
    const auto swap = [&](const char *property, const Numbers &usual, const Numbers &files) {
      if (!files.empty() && rho::Setting(proxy, property) == (isOn ? usual : files))
        rho::Propose(proxy, property, isOn ? files : usual);
    };
    const auto swapArray = [&](const char *property, const std::string &files) {
      if (!files.empty() && IsShown(proxy, property, isOn ? "None" : files))
        vtkSMUncheckedPropertyHelper(proxy, property)
            .SetInputArrayToProcess(vtkDataObject::POINT, isOn ? files.c_str() : "None");
    };
    if (name == "UseInputMasses") {
      swapArray("MassArray", declared.MassArray);
    } else if (name == "UseInputBox") {
      swap("Periodic", {0, 0, 0}, declared.Periodic);
    } else if (proxy->GetProperty("SmoothingLengthArray") &&
               !declared.SmoothingLengthArray.empty()) {
      swapArray("SmoothingLengthArray", declared.SmoothingLengthArray);
      swap("SmoothingLengthFactor", {1}, declared.SmoothingLengthFactor);
      swap("Kernel", {RHO_AUTO_KERNEL}, declared.Kernel);
    }
  }
}

// A setting that the user puts back to its default would give way to the file's again.
void NewPanel::FollowDeclarations(vtkObject *changed) {
  vtkSMProxy *proxy = this->Filter;
  if (!IsEdited(vtkSMProperty::SafeDownCast(changed)))
    return;
  const rho::Declarations declared = rho::DeclaredFor(proxy);
  const auto isNone = [=](const char *name) {
    return changed == proxy->GetProperty(name) && IsShown(proxy, name, "None");
  };
  const auto isOnly = [=](const char *name, const Numbers &usual, const Numbers &files) {
    return changed == proxy->GetProperty(name) && rho::Setting(proxy, name) == usual &&
           !files.empty() && files != usual;
  };
  if (isNone("MassArray") && !declared.MassArray.empty())
    this->TurnOff("UseInputMasses");
  if (!declared.SmoothingLengthArray.empty() &&
      (isNone("SmoothingLengthArray") ||
       isOnly("SmoothingLengthFactor", {1}, declared.SmoothingLengthFactor)))
    this->TurnOff("UseInputLengths");
  if (!isOnly("Periodic", {0, 0, 0}, declared.Periodic))
    return;
  this->TurnOff("UseInputBox");
  if (rho::Setting(proxy, "PeriodicBox") == Numbers{0, 1, 0, 1, 0, 1})
    rho::Propose(proxy, "PeriodicBox", declared.Box);
}
