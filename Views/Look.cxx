#include "Look.h"

#include "Camera.h"
#include "ColorScale.h"
#include "ForecastChart.h"
#include "UnitLabels.h"
#include "vtkRhoFieldInformation.h"

#include <rho/picture.h>

#include <vtkDataSetAttributes.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMPropertyIterator.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace rho {
namespace {

// Thin sheets leave most of their frame empty, and bear this many times the opacity.
constexpr double SHEET_BOOST = 2.5;

// In units of white noise. A sample's first ring stays below it.
constexpr double PERIODOGRAM_TOP = 4;

// The array to show as a field, or "".
std::string FieldOf(vtkPVDataInformation *data, const std::string &source) {
  if (source == "CompareDensities")
    return "Ratio";
  if (source == "EnsembleMembers" || source == "ContourBoxplot")
    return "";
  if (data->GetArrayInformation("Density", vtkDataObject::POINT) ||
      data->GetArrayInformation("Density", vtkDataObject::CELL))
    return data->IsCompositeDataSet() ? "" : "Density";
  vtkPVArrayInformation *scalars =
      data->GetPointDataInformation()->GetAttributeInformation(vtkDataSetAttributes::SCALARS);
  return scalars && data->DataSetTypeIsA("vtkImageData") ? scalars->GetName() : "";
}

void SizePoints(vtkSMProxy *shown, vtkPVDataInformation *data) {
  const bool areFew = data->GetNumberOfPoints() < 20000; // so that spheres do not hide each other
  vtkSMPropertyHelper(shown, "PointSize").Set(areFew ? 5 : 1);
  vtkSMPropertyHelper(shown, "RenderPointsAsSpheres").Set(areFew ? 1 : 0);
}

// A state rounds its numbers.
bool AreClose(const std::vector<double> &first, const std::vector<double> &second) {
  return std::equal(first.begin(), first.end(), second.begin(), second.end(),
                    [](double a, double b) { return std::abs(a - b) <= 1e-5 * std::abs(a); });
}

void ShowCriticalCurves(vtkSMProxy *shown, vtkSMProxy *view) {
  ColorBy(shown, view, "IsCaustic", vtkDataObject::CELL);
  vtkSMProxy *colors = vtkSMPropertyHelper(shown, "LookupTable").GetAsProxy(),
             *legend = LegendOf(shown, view);
  vtkSMPropertyHelper(colors, "IndexedLookup").Set(1);
  SetTexts(colors, "Annotations", {"0", "Critical", "1", "Caustic"});
  SetNumbers(colors, "IndexedColors", {1, 1, 1, 0.1, 0.85, 1});
  SetTexts(legend, "Title", {""});
  vtkSMPropertyHelper(legend, "WindowLocation").Set("Upper Right Corner");
  vtkSMPropertyHelper(legend, "ScalarBarLength").Set(0.1);
  vtkSMPropertyHelper(shown, "LineWidth").Set(1.5);
  vtkSMPropertyHelper(shown, "Ambient").Set(1.0);
  vtkSMPropertyHelper(shown, "Diffuse").Set(0.0);
  colors->UpdateVTKObjects();
  legend->UpdateVTKObjects();
}

// When a property of the filter, or of any before it, was last changed.
vtkMTimeType SettingsTime(vtkSMProxy *source) {
  vtkMTimeType time = 0;
  const auto properties = vtk::TakeSmartPointer(source->NewPropertyIterator());
  for (properties->Begin(); !properties->IsAtEnd(); properties->Next())
    if (!properties->GetProperty()->GetInformationOnly())
      time = std::max(properties->GetProperty()->GetMTime(), time);
  vtkSMProxy *before =
      source->GetProperty("Input") ? vtkSMPropertyHelper(source, "Input").GetAsProxy() : nullptr;
  return before ? std::max(SettingsTime(before), time) : time;
}

double MeanSide(const rho_field &field, const double part[6]) {
  double volume = 1;
  for (int axis = 0; axis < 3; axis++)
    volume *= (part[2 * axis + 1] - part[2 * axis]) * static_cast<double>(field.dimensions[axis]) *
              field.spacing[axis];
  return std::cbrt(volume);
}

} // namespace

Look::Look(vtkSMProxy *representation, vtkSMProxy *view, bool isResumed)
    : Shown(representation), View(view), IsNew(!isResumed), IsResumed(isResumed) {}

std::string Look::SourceName() const {
  return this->Source->GetXMLName();
}

const char *Look::TriedArray() const {
  return this->SourceName() == "ParticleDensity" ? "NeighborsTried" : "Bandwidth";
}

void Look::ShowChart() const {
  const bool isSpectrum = this->SourceName() == "PowerSpectrum",
             isOfNeighbors = this->SourceName() == "ParticleDensity";
  if (isOfNeighbors) {
    vtkSMPropertyHelper(this->Shown, "AttributeType").Set(vtkDataObject::FIELD);
    this->Shown->UpdateVTKObjects();
  }
  vtkSMPropertyHelper(this->Shown, "UseIndexForXAxis", true).Set(0);
  SetTexts(this->Shown, "XArrayName", {isSpectrum ? "k" : this->TriedArray()});
  if (isSpectrum)
    SetTexts(this->Shown, "SeriesVisibility",
             {"k", "0", "Power", "1", "Anisotropy", "0", "Modes", "0"});
  else
    SetTexts(this->Shown, "SeriesVisibility", {this->TriedArray(), "0", "Score", "1"});
  SetTexts(this->View, "BottomAxisTitle",
           {isSpectrum      ? "k"
            : isOfNeighbors ? "Neighbors"
                            : "Bandwidth"});
  vtkSMPropertyHelper(this->View, "BottomAxisLogScale", true).Set(1);
  vtkSMPropertyHelper(this->View, "LeftAxisLogScale", true).Set(isSpectrum ? 1 : 0);
  if (!isSpectrum)
    SetTexts(this->View, "LeftAxisTitle", {"Cross-validation score"});
}

// The search's chart is narrow, and has room for three labels.
void Look::LabelSearch() const {
  vtkPVArrayInformation *tried =
      this->Source->GetDataInformation(this->Port)
          ->GetArrayInformation(this->TriedArray(),
                                this->Port == 0 ? vtkDataObject::FIELD : vtkDataObject::ROW);
  const double *range = tried ? tried->GetComponentRange(0) : nullptr;
  std::vector<std::string> labels;
  for (int i = 0; i < 3 && range && range[0] > 0 && range[0] <= range[1]; i++) {
    const double ratio = range[1] / range[0], near = range[0] * std::pow(ratio, 0.05 + 0.45 * i),
                 unit = std::pow(10, std::floor(std::log10(near)) - (ratio < 20)),
                 label = unit * std::round(near / unit);
    labels.insert(labels.end(), 2, vtkVariant(label).ToString());
  }
  // Until the axis has a positive range, ParaView places labels as if it were linear.
  if (!labels.empty()) {
    constexpr double ROOM = 1.3; // for a label that was rounded outwards
    vtkSMPropertyHelper(this->View, "BottomAxisRangeMinimum").Set(range[0] / ROOM);
    vtkSMPropertyHelper(this->View, "BottomAxisRangeMaximum").Set(range[1] * ROOM);
  }
  vtkSMPropertyHelper(this->View, "BottomAxisUseCustomRange").Set(labels.empty() ? 0 : 1);
  vtkSMPropertyHelper(this->View, "BottomAxisUseCustomLabels").Set(labels.empty() ? 0 : 1);
  SetTexts(this->View, "BottomAxisLabels", labels);
  if (vtkPVArrayInformation *chosen = this->Source->GetDataInformation(this->Port)
                                          ->GetArrayInformation("Neighbors", vtkDataObject::FIELD))
    SetTexts(this->View, "BottomAxisTitle",
             {"Neighbors: " + vtkVariant(chosen->GetComponentRange(0)[0]).ToString()});
}

void Look::ShowShapes() const {
  const std::string source = this->SourceName();
  vtkPVDataInformation *data = this->Source->GetDataInformation(this->Port);
  const bool isTree = source == "EnsembleClusters" && this->Port == 2;
  if (source == "LensingMaps") { // The curves lie on its image, which has the camera.
    ShowCriticalCurves(this->Shown, this->View);
    return;
  }
  if (source == "SyntheticEnsemble" || source == "FindCenter")
    return;
  if (source == "NFWHalo" || source == "SnapshotReader" || source.rfind("Poisson", 0) == 0 ||
      isTree)
    SizePoints(this->Shown, data);
  FrameBounds(this->View, data->GetBounds());
}

// The scales start from black. A palette with dark text is for a light background, and stays.
void Look::DarkenBackground() const {
  LeavePaper(this->View);
  vtkSMProxy *palette = this->View->GetSessionProxyManager()->GetProxy("settings", "ColorPalette");
  const char *text =
      palette && palette->GetProperty("Text") ? "Text" : "TextAnnotationColor"; // before 5.12
  if (!palette || vtkSMPropertyHelper(palette, text).GetAsDouble(1) < 0.5 ||
      vtkSMPropertyHelper(this->View, "UseColorPaletteForBackground").GetAsInt() == 0)
    return;
  vtkSMPropertyHelper(this->View, "UseColorPaletteForBackground").Set(0);
  vtkSMPropertyHelper(this->View, "Background").Set(std::array{0.0, 0.0, 0.0}.data(), 3);
}

// An image is a Surface, which unlike a Slice follows any axis and any direction by itself.
void Look::ChooseRepresentation(const rho_field &field) const {
  const bool isVolume = rho::FlatAxis(field) < 0;
  const std::string now = vtkSMPropertyHelper(this->Shown, "Representation").GetAsString();
  const bool isReshaped = isVolume ? this->FlatAxis >= 0 && now == "Surface"
                                   : this->FlatAxis < 0 && now.find("Volume") != std::string::npos;
  if (this->IsNew || isReshaped)
    vtkSMRepresentationProxy::SetRepresentationType(
        this->Shown, !isVolume                             ? "Surface"
                     : this->SourceName() == "Periodogram" ? "Slice"
                                                           : "Log Volume");
  if (this->IsNew || rho::FlatAxis(field) != this->FlatAxis) {
    const int flat = rho::FlatAxis(field), axis = isVolume ? 2 : flat;
    vtkSMPropertyHelper(this->Shown, "SliceMode")
        .Set(std::array{"YZ Plane", "XZ Plane", "XY Plane"}[axis]);
    vtkSMPropertyHelper(this->Shown, "Slice").Set(static_cast<int>(field.dimensions[axis] / 2));
  }
  if (this->IsNew) { // A colour means a value, however it is lit.
    vtkSMPropertyHelper(this->Shown, "Ambient").Set(1.0);
    vtkSMPropertyHelper(this->Shown, "Diffuse").Set(0.0);
  }
}

std::vector<double> Look::GridSettings() const {
  std::vector<double> settings;
  for (const char *name : {"UseInputBounds", "Bounds", "Projection", "ProjectionNormal",
                           "ProjectionUp", "ProjectionCenter"})
    if (this->Source->GetProperty(name))
      for (const double number : vtkSMPropertyHelper(this->Source, name).GetDoubleArray())
        settings.push_back(number);
  return settings;
}

// Returns whether the colours are those of an average.
bool Look::ShowAverage(const std::string &main, int flatAxis, bool follows) {
  const bool isLens = this->SourceName() == "LensingMaps";
  if (!isLens && !this->Source->GetProperty("AveragedArrays"))
    return false;
  const std::string added = isLens ? "" : this->Averages.TakeNew(this->Source),
                    now = ColorArrayOf(this->Shown);
  const bool isThere =
      this->Source->GetDataInformation(0)->GetArrayInformation(now.c_str(), vtkDataObject::POINT);
  if (!this->IsNew && !added.empty() && flatAxis >= 0)
    ColorBy(this->Shown, this->View, added.c_str(), vtkDataObject::POINT);
  else if (!now.empty() && now != main && (!isThere || (flatAxis < 0 && this->FlatAxis >= 0)))
    ColorBy(this->Shown, this->View, main.c_str(), vtkDataObject::POINT);
  if (ColorArrayOf(this->Shown) == main)
    return false;
  if (flatAxis >= 0)
    this->Averages.Update(this->Shown, this->View, main, flatAxis, follows);
  return true;
}

// In space the faint particles and cells surround the dense ones, and would hide them.
void Look::MakeTranslucent() const {
  vtkSMProxy *colors = vtkSMPropertyHelper(this->Shown, "LookupTable").GetAsProxy();
  vtkSMPropertyHelper(colors, "EnableOpacityMapping").Set(1);
  colors->UpdateVTKObjects();
  vtkSMPropertyHelper(this->Shown, "Ambient").Set(1.0);
  vtkSMPropertyHelper(this->Shown, "Diffuse").Set(0.0);
  AllowTranslucence(this->View);
}

// Bounds that the user has given are what the user wants to see. Those of a series may only hold
// its grid still.
void Look::Frame(const rho_field &field, const double fitted[6]) {
  vtkPVDataInformation *data = this->Source->GetDataInformation(this->Port);
  const auto number = [=](const char *name) {
    vtkPVArrayInformation *array = data->GetArrayInformation(name, vtkDataObject::FIELD);
    return array ? array->GetComponentRange(0)[0] : NAN;
  };
  // It shares its camera with the chart of the members.
  const bool isChart = rho::FlatAxis(field) >= 0 && this->SourceName() == "EnsembleClusters",
             isFitted = this->SourceName() != "LensingMaps" &&
                        (!this->Source->GetProperty("UseInputBounds") ||
                         vtkSMPropertyHelper(this->Source, "UseInputBounds").GetAsInt() ||
                         (data->GetNumberOfTimeSteps() > 1 &&
                          number("GridMass") > 0.99 * number("InputMass")));
  const std::array<double, 6> whole = {0, 1, 0, 1, 0, 1};
  const double *part = isFitted && !isChart ? fitted : whole.data();
  PlaceAxes(this->View, data, field, part);
  FrameField(this->View, field, part, !this->IsNew && this->FlatAxis < 0,
             isChart                   ? Margins::CHART
             : HasUnitAxes(this->View) ? Margins::AXES
                                       : Margins::LEGEND);
}

void Look::ShowField(const std::string &array) {
  vtkPVDataInformation *data = this->Source->GetDataInformation(this->Port);
  vtkNew<vtkRhoFieldInformation> found;
  found->Choose(static_cast<int>(this->Port), array);
  this->Source->GatherInformation(found);
  const rho_field &field = found->Geometry();
  const bool isImage = field.dimensions[0] > 0, isVolume = isImage && rho::FlatAxis(field) < 0;
  const double points =
      static_cast<double>(field.dimensions[0] * field.dimensions[1] * field.dimensions[2]);
  rho_picture picture;
  if (!rho_plan_picture(&found->Survey(), points,
                        isVolume  ? RHO_PICTURE_OF_VOLUME
                        : isImage ? RHO_PICTURE_OF_IMAGE
                                  : RHO_PICTURE_OF_CELLS,
                        &picture))
    return;
  const Palette palette = array == "Ratio" ? Palette::RATIOS
                          : data->GetArrayInformation("NumberOfMembers", vtkDataObject::FIELD)
                              ? Palette::SURFACES
                              : Palette::PARTICLES;
  const bool isChart = !isVolume && this->SourceName() == "EnsembleClusters";
  const double *bounds = data->GetBounds();
  const bool isCloud =
      !isImage && bounds[0] < bounds[1] && bounds[2] < bounds[3] && bounds[4] < bounds[5];
  // The scale is that of the time step at which a setting was last changed.
  const double time = data->GetHasTime() ? data->GetTime() : 0;
  if (const vtkMTimeType settings = SettingsTime(this->Source);
      settings != std::exchange(this->Settings, settings))
    this->Time = time;
  const bool follows = time == this->Time;
  const bool isPeriodogram = this->SourceName() == "Periodogram";
  if (isPeriodogram)
    picture = {0.5, PERIODOGRAM_TOP, {0, 1, 0, 1, 0, 1}, 0.2};
  if (palette == Palette::RATIOS)
    picture = {0.1, 10, {0, 1, 0, 1, 0, 1}, 0.2};
  if (this->IsResumed) { // Its colours go on following only if they are still as they were set.
    this->Colors = ColorPoints(palette, picture.bottom, picture.top, isVolume);
    this->Grid = this->GridSettings();
    this->FlatAxis = rho::FlatAxis(field);
    this->LengthUnit = UnitOf(data, "Points");
    if (this->Source->GetProperty("AveragedArrays"))
      this->Averages.TakeNew(this->Source);
    this->Averages.Keep(ColorArrayOf(this->Shown));
    this->Unit = UnitOf(data, array);
    this->IsResumed = false;
    return;
  }
  // A range in another unit means nothing, whoever has set it.
  if (const std::string unit = UnitOf(data, array); unit != std::exchange(this->Unit, unit)) {
    this->Colors.clear();
    this->Averages.Forget();
  }
  if (this->IsNew) {
    // A script may have chosen an average.
    const std::string chosen = ColorArrayOf(this->Shown);
    const bool isAverage = this->Source->GetProperty("AveragedArrays") &&
                           data->GetArrayInformation(chosen.c_str(), vtkDataObject::POINT);
    ColorBy(this->Shown, this->View, (isAverage ? chosen : array).c_str(),
            data->GetArrayInformation(array.c_str(), vtkDataObject::POINT) ? vtkDataObject::POINT
                                                                           : vtkDataObject::CELL);
    vtkSMPropertyHelper(LegendOf(this->Shown, this->View), "ScalarBarLength").Set(0.5);
    if (isChart)
      PutLegendBelow(LegendOf(this->Shown, this->View));
    this->DarkenBackground();
  }
  if (isImage)
    this->ChooseRepresentation(field);
  else if (this->IsNew && this->SourceName() == "LocalDensity")
    SizePoints(this->Shown, data);
  const bool showsAverage = this->ShowAverage(array, rho::FlatAxis(field), follows);
  vtkSMProxy *colors = vtkSMPropertyHelper(this->Shown, "LookupTable").GetAsProxy();
  if (colors && !showsAverage &&
      (this->Colors.empty() ||
       (follows &&
        AreClose(vtkSMPropertyHelper(colors, "RGBPoints").GetDoubleArray(), this->Colors)))) {
    SetColorScale(colors, LegendOf(this->Shown, this->View), palette, picture.bottom, picture.top,
                  isVolume || !isImage);
    if (isPeriodogram)
      SetColorScale(colors, LegendOf(this->Shown, this->View), {RHO_LINEAR_SCALE, 0, picture.top},
                    false);
    this->Colors = vtkSMPropertyHelper(colors, "RGBPoints").GetDoubleArray();
    if (isVolume)
      vtkSMPropertyHelper(this->Shown, "OpacityUnitDistance")
          .Set(picture.unit_distance * MeanSide(field, picture.frame) /
               (palette == Palette::SURFACES ? SHEET_BOOST : 1));
  }
  if (this->IsNew && isCloud)
    this->MakeTranslucent();
  if (isImage &&
      (this->IsNew || this->GridSettings() != this->Grid ||
       rho::FlatAxis(field) != this->FlatAxis || UnitOf(data, "Points") != this->LengthUnit))
    this->Frame(field, picture.frame);
  else if (this->IsNew)
    FrameBounds(this->View, data->GetBounds());
  LabelLegend(this->Shown, this->View, data);
  LabelAxes(this->View, data);
  this->Grid = this->GridSettings();
  this->FlatAxis = rho::FlatAxis(field);
  this->LengthUnit = UnitOf(data, "Points");
  this->IsNew = false;
}

void Look::Update() {
  if (!this->Shown || !this->View)
    return;
  vtkSMPropertyHelper input(this->Shown, "Input");
  this->Source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  this->Port = input.GetOutputPort();
  if (!this->Source)
    return;
  vtkPVDataInformation *data = this->Source->GetDataInformation(this->Port);
  const bool isRendered = vtkSMPVRepresentationProxy::SafeDownCast(this->Shown) &&
                          this->View->GetProperty("CameraPosition");
  if (isRendered && ForecastChart::Suits(this->Source, this->Port)) {
    this->Chart.Update(this->Shown, this->View, this->IsResumed);
  } else if (const std::string array = FieldOf(data, this->SourceName());
             isRendered && !array.empty()) {
    this->ShowField(array);
  } else if (this->IsNew && isRendered && data->GetNumberOfPoints() > 0) {
    this->ShowShapes();
    this->IsNew = false;
  } else if (this->IsNew && this->Shown->GetProperty("XArrayName") &&
             this->SourceName() != "EnsembleClusters") {
    this->ShowChart();
    this->IsNew = false;
  }
  if (this->Shown->GetProperty("XArrayName") &&
      (this->SourceName() == "SurfaceDensity" || this->SourceName() == "ParticleDensity"))
    this->LabelSearch();
  this->Shown->UpdateVTKObjects();
  this->View->UpdateVTKObjects();
}

} // namespace rho
