#include "Looks.h"

#include <pqDataRepresentation.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqView.h>
#include <vtkDataObject.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMTransferFunctionProxy.h>

#include <algorithm>
#include <vector>

namespace rho {

struct Look::Scale {
  const char *Array, *Preset;
  double Depth; // the top of a logarithmic scale over its bottom, or 0 for a linear one
};

namespace {

using Function = vtkSMTransferFunctionProxy;

void Set(vtkSMProxy *proxy, const char *name, const std::vector<std::string> &values) {
  vtkSMPropertyHelper helper(proxy, name, true);
  helper.SetNumberOfElements(static_cast<unsigned>(values.size()));
  for (unsigned i = 0; i < values.size(); i++)
    helper.Set(i, values[i].c_str());
}

// A volume's table of colours is linear, and resolves no more than this.
constexpr double VOLUME_DEPTH = 1e4;

// A preset has so many steps that on a logarithmic scale they would overflow that table.
using Steps = std::array<std::array<double, 4>, 5>;
constexpr Steps EMBERS = {{{0, 0.08, 0.04, 0.25},
                           {1, 0.4, 0.1, 0.5},
                           {2, 0.8, 0.25, 0.3},
                           {3, 0.98, 0.6, 0.1},
                           {4, 1, 1, 0.75}}};
constexpr Steps OPACITIES = {
    {{0, 0, 0.5, 0}, {1, 0.01, 0.5, 0}, {2, 0.1, 0.5, 0}, {3, 0.4, 0.5, 0}, {4, 0.9, 0.5, 0}}};

} // namespace

Look::Look(pqPipelineSource *source, pqDataRepresentation *representation)
    : Shown(representation), Proxy(representation->getProxy()),
      Source(source->getProxy()->GetXMLName()) {}

void Look::ShowChart() const {
  const bool isSpectrum = this->Source == "PowerSpectrum";
  vtkSMProxy *view = this->Shown->getView()->getProxy();
  vtkSMPropertyHelper(this->Proxy, "UseIndexForXAxis", true).Set(0);
  Set(this->Proxy, "XArrayName", {isSpectrum ? "k" : "Bandwidth"});
  if (isSpectrum)
    Set(this->Proxy, "SeriesVisibility", {"k", "0", "Power", "1", "Anisotropy", "0", "Modes", "0"});
  else
    Set(this->Proxy, "SeriesVisibility", {"Bandwidth", "0", "Score", "1"});
  Set(view, "BottomAxisTitle", {isSpectrum ? "k" : "Bandwidth"});
  vtkSMPropertyHelper(view, "BottomAxisLogScale", true).Set(1);
  vtkSMPropertyHelper(view, "LeftAxisLogScale", true).Set(isSpectrum ? 1 : 0);
  view->UpdateVTKObjects();
}

void Look::ShowShapes() const {
  const int port = this->Shown->getOutputPortFromInput()->getPortNumber();
  if (this->Source.rfind("Poisson", 0) == 0 || (this->Source == "EnsembleClusters" && port == 2)) {
    vtkSMPropertyHelper(this->Proxy, "PointSize").Set(5);
    vtkSMPropertyHelper(this->Proxy, "RenderPointsAsSpheres").Set(1);
  } else if (this->Source == "NFWHalo") {
    vtkSMPropertyHelper(this->Proxy, "PointSize").Set(1);
  } else {
    vtkSMPVRepresentationProxy::SetScalarBarVisibility(this->Proxy,
                                                       this->Shown->getView()->getProxy(), false);
    vtkSMPVRepresentationProxy::SetScalarColoring(this->Proxy, nullptr, vtkDataObject::POINT);
    vtkSMPropertyHelper(this->Proxy, "Opacity").Set(0.03);
  }
}

bool Look::ShowColours(const Scale &scale) {
  vtkPVDataInformation *data = this->Shown->getInputDataInformation();
  const int where = data->GetArrayInformation(scale.Array, vtkDataObject::POINT)
                        ? vtkDataObject::POINT
                        : vtkDataObject::CELL;
  vtkPVArrayInformation *array = data->GetArrayInformation(scale.Array, where);
  const double *found = array ? array->GetComponentFiniteRange(0) : nullptr;
  if (!found || !(found[1] > 0))
    return false;
  const int *extent = data->GetExtent();
  const bool isImage = data->DataSetTypeIsA("vtkImageData"),
             isVolume =
                 isImage && extent[0] < extent[1] && extent[2] < extent[3] && extent[4] < extent[5];
  const std::string now = vtkSMPropertyHelper(this->Proxy, "Representation").GetAsString();
  const bool isReshaped = this->WasVolume != isVolume && now == (isVolume ? "Slice" : "Volume");
  this->WasVolume = isVolume;
  if (this->IsNew) {
    vtkSMPropertyHelper(this->Proxy, "UseSeparateColorMap").Set(1);
    vtkSMPVRepresentationProxy::SetScalarColoring(this->Proxy, scale.Array, where);
  }
  if (isImage && (this->IsNew || isReshaped))
    vtkSMRepresentationProxy::SetRepresentationType(this->Proxy, isVolume ? "Volume" : "Slice");
  vtkSMProxy *colours = this->Shown->getLookupTableProxy();
  std::array<double, 2> range = {};
  if (!colours || !Function::GetRange(colours, range.data()) ||
      (!this->IsNew && range != this->Range))
    return false;
  const double depth = isVolume ? std::min(scale.Depth, VOLUME_DEPTH) : scale.Depth;
  const std::string name = scale.Array;
  const double top = name == "Ratio" ? 10 : found[1];
  const double bottom = depth == 0        ? 0
                        : name == "Ratio" ? top / depth
                                          : std::clamp(found[0], top / depth, top / 2);
  vtkSMProxy *opacities = vtkSMPropertyHelper(colours, "ScalarOpacityFunction").GetAsProxy();
  if (this->IsNew) {
    if (scale.Preset)
      Function::ApplyPreset(colours, scale.Preset);
    else
      vtkSMPropertyHelper(colours, "RGBPoints").Set(EMBERS[0].data(), 4 * EMBERS.size());
    vtkSMPropertyHelper(opacities, "Points").Set(OPACITIES[0].data(), 4 * OPACITIES.size());

    vtkSMPropertyHelper(colours, "AutomaticRescaleRangeMode").Set(-1);
  }
  for (vtkSMProxy *function : {colours, opacities}) {
    Function::RescaleTransferFunction(function, bottom, top);
    if (this->IsNew && depth > 0) {
      Function::MapControlPointsToLogSpace(function);
      vtkSMPropertyHelper(function, "UseLogScale").Set(1);
    }
    function->UpdateVTKObjects();
  }
  if (this->IsNew)
    vtkSMPVRepresentationProxy::SetScalarBarVisibility(this->Proxy,
                                                       this->Shown->getView()->getProxy(), true);
  Function::GetRange(colours, this->Range.data());
  return true;
}

bool Look::Update() {
  vtkPVDataInformation *data = this->Shown->getInputDataInformation();
  if (!this->Shown->getView() || !data)
    return false;
  const bool isRendered = this->Proxy->GetProperty("UseSeparateColorMap") != nullptr,
             isEnsemble = this->Source.find("Ensemble") != std::string::npos ||
                          this->Source == "SurfaceDensity";
  if (isRendered && (data->DataSetTypeIsA("vtkImageData") || this->Source == "VoronoiCells")) {
    if (!this->ShowColours(this->Source == "CompareDensities" ? Scale{"Ratio", "Cool to Warm", 100}
                           : isEnsemble                       ? Scale{"Density", "Greens", 0}
                                                              : Scale{"Density", nullptr, 1e6}))
      return false;
  } else if (!this->IsNew) {
    return false;
  } else if (isRendered) {
    this->ShowShapes();
  } else if (this->Proxy->GetProperty("XArrayName") && this->Source != "EnsembleClusters") {
    this->ShowChart();
  }
  this->IsNew = false;
  this->Proxy->UpdateVTKObjects();
  return true;
}

} // namespace rho
