#include "Looks.h"

#include <pqDataRepresentation.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqServer.h>
#include <pqView.h>
#include <vtkDataObject.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMTransferFunctionProxy.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace rho {

// A preset has so many steps that over several decades they would overflow a volume's table.
constexpr size_t STEPS = 5;

struct Look::Scale {
  const char *Array;
  double Top;   // 0 for the data's
  double Depth; // the top of a logarithmic scale over its bottom, or 0 for a linear one
  std::array<std::array<double, 3>, STEPS> Colours;
};

namespace {

const Look::Scale PARTICLES = {
    "Density",
    0,
    1e6,
    {{{0.05, 0.03, 0.2}, {0.4, 0.1, 0.5}, {0.8, 0.25, 0.3}, {0.98, 0.6, 0.1}, {1, 1, 0.75}}}};
const Look::Scale SURFACES = {
    "Density",
    0,
    0,
    {{{0, 0.25, 0.1}, {0.1, 0.5, 0.25}, {0.4, 0.75, 0.45}, {0.75, 0.9, 0.7}, {0.97, 1, 0.95}}}};
const Look::Scale RATIOS = {
    "Ratio",
    10,
    100,
    {{{0.2, 0.3, 0.75}, {0.55, 0.7, 1}, {0.9, 0.9, 0.9}, {0.95, 0.6, 0.5}, {0.7, 0, 0.15}}}};
constexpr std::array<double, STEPS> OPACITIES = {0, 0.01, 0.1, 0.4, 0.9};

void Set(vtkSMProxy *proxy, const char *name, const std::vector<std::string> &values) {
  vtkSMPropertyHelper helper(proxy, name, true);
  helper.SetNumberOfElements(static_cast<unsigned>(values.size()));
  for (unsigned i = 0; i < values.size(); i++)
    helper.Set(i, values[i].c_str());
}

// ParaView's own labels crowd a logarithmic bar. With no decade between the ends, they return.
void LabelDecades(vtkSMProxy *bar, double bottom, double top) {
  if (!bar)
    return;
  std::vector<double> labels;
  for (int power = static_cast<int>(std::ceil(std::log10(bottom))); std::pow(10, power) < top;
       power++)
    labels.push_back(std::pow(10, power));
  vtkSMPropertyHelper(bar, "UseCustomLabels").Set(labels.empty() ? 0 : 1);
  vtkSMPropertyHelper(bar, "CustomLabels").Set(labels.data(), static_cast<unsigned>(labels.size()));
  bar->UpdateVTKObjects();
}

// A volume's table of colours is linear, and resolves no more than this.
constexpr double VOLUME_DEPTH = 1e4;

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
  } else if (this->Shown->getServer()->getNumberOfPartitions() > 1) {
    // Blending surfaces across ranks moves them, which fails where ParaView cannot read its own
    // XML.
    vtkSMPropertyHelper(this->Proxy, "Visibility").Set(port == 0 ? 1 : 0);
  } else {
    this->ShowLegend(false);
    this->ColourBy(nullptr, vtkDataObject::POINT);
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
    this->ShowLegend(false);
    vtkSMPropertyHelper(this->Proxy, "UseSeparateColorMap").Set(1);
    this->ColourBy(scale.Array, where);
    this->ShowLegend(true);
  }
  if (isImage && (this->IsNew || isReshaped))
    vtkSMRepresentationProxy::SetRepresentationType(this->Proxy, isVolume ? "Volume" : "Slice");
  vtkSMProxy *colours = this->Shown->getLookupTableProxy();
  if (!colours ||
      (!this->IsNew && vtkSMPropertyHelper(colours, "RGBPoints").GetDoubleArray() != this->Colours))
    return false;

  const double top = scale.Top > 0 ? scale.Top : found[1],
               depth = isVolume ? std::min(scale.Depth, VOLUME_DEPTH) : scale.Depth;
  const double bottom = depth == 0      ? 0
                        : scale.Top > 0 ? top / depth
                                        : std::clamp(found[0], top / depth, top / 2);
  std::vector<double> opacities;
  this->Colours.clear();
  for (size_t step = 0; step < STEPS; step++) {
    const double share = static_cast<double>(step) / (STEPS - 1);
    const double value = depth == 0 ? share * top : bottom * std::pow(top / bottom, share);
    const auto &[red, green, blue] = scale.Colours[step];
    this->Colours.insert(this->Colours.end(), {value, red, green, blue});
    opacities.insert(opacities.end(), {value, OPACITIES[step], 0.5, 0});
  }
  vtkSMPropertyHelper(colours, "RGBPoints").Set(this->Colours.data(), 4 * STEPS);
  colours->UpdateVTKObjects();
  // ParaView draws a volume that holds zeros black on a logarithmic scale, so there only the steps
  // are.
  vtkSMPropertyHelper(colours, "UseLogScale").Set(depth > 0 && !isVolume ? 1 : 0);
  vtkSMPropertyHelper(colours, "AutomaticRescaleRangeMode").Set(-1);
  vtkSMPropertyHelper(colours, "ColorSpace").Set("RGB");
  vtkSMPropertyHelper(colours, "NanOpacity").Set(0.0);
  vtkSMProxy *opacity = vtkSMPropertyHelper(colours, "ScalarOpacityFunction").GetAsProxy();
  vtkSMPropertyHelper(opacity, "Points").Set(opacities.data(), 4 * STEPS);
  opacity->UpdateVTKObjects();
  colours->UpdateVTKObjects();
  LabelDecades(vtkSMTransferFunctionProxy::FindScalarBarRepresentation(
                   colours, this->Shown->getView()->getProxy()),
               depth > 0 && !isVolume ? bottom : top, top);
  return true;
}

void Look::ColourBy(const char *array, int where) const {
  if (auto *coloured = vtkSMPVRepresentationProxy::SafeDownCast(this->Proxy))
    coloured->SetScalarColoring(array, where);
}

void Look::ShowLegend(bool isShown) const {
  auto *coloured = vtkSMPVRepresentationProxy::SafeDownCast(this->Proxy);
  if (coloured && coloured->GetUsingScalarColoring())
    coloured->SetScalarBarVisibility(this->Shown->getView()->getProxy(), isShown);
}

bool Look::Update() {
  vtkPVDataInformation *data = this->Shown->getInputDataInformation();
  if (!this->Shown->getView() || !data)
    return false;
  const bool isRendered = this->Proxy->GetProperty("UseSeparateColorMap") != nullptr,
             isEnsemble = this->Source.find("Ensemble") != std::string::npos ||
                          this->Source == "SurfaceDensity";
  if (isRendered && (data->DataSetTypeIsA("vtkImageData") || this->Source == "VoronoiCells")) {
    if (!this->ShowColours(this->Source == "CompareDensities" ? RATIOS
                           : isEnsemble                       ? SURFACES
                                                              : PARTICLES))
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
