#include "ForecastChart.h"

#include "Camera.h"
#include "ColorScale.h"

#include <rho/clusters.h>
#include <rho/probability.h>

#include <vtkDataObject.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRepresentationProxy.h>
#include <vtkSMSourceProxy.h>

#include <algorithm>
#include <cmath>

namespace rho {
namespace {

using Color = std::array<double, 3>;

// Not quite white, so that it is told from a background that the user has chosen.
const std::vector<double> PAPER = {1, 1, 0.999}, INK = {0, 0, 0};

// A share is told from none by this much.
constexpr double SOME = 1e-6;

struct Category {
  int Value;
  std::string Label;
  Color Rgb;
  double Opacity = 1;
};

// What a picture says. It has either categories or a scale.
struct Scheme {
  std::string Title, Array;
  int Association = vtkDataObject::CELL;
  std::vector<Category> Categories;
  std::vector<Color> Colors;
  double Low = 0, High = 1;
  bool IsShare = true, PeaksInMiddle = false; // the second for a volume's opacity
};

std::string Text(double number) {
  return vtkVariant(number).ToString();
}

double CountOf(vtkPVDataInformation *data, const char *name, int component = 0) {
  vtkPVArrayInformation *array = data->GetArrayInformation(name, vtkDataObject::FIELD);
  return array && component < array->GetNumberOfComponents()
             ? array->GetComponentRange(component)[1]
             : 0;
}

// With a blank after it, or "". A dollar sign would start a formula.
std::string FieldName(vtkSMProxy *source) {
  const char *chosen = vtkSMPropertyHelper(source, "Array").GetInputArrayNameToProcess();
  const std::string name = chosen ? chosen : "";
  return name.empty() || name == "None" || name.find_first_of("$|") != std::string::npos
             ? ""
             : name + " ";
}

Scheme SchemeOfProbability(vtkSMProxy *source, vtkPVDataInformation *data) {
  const int measure = vtkSMPropertyHelper(source, "Measure").GetAsInt();
  const double members = CountOf(data, "NumberOfMembers");
  const std::string share = "Share of " + Text(members) + " members ",
                    level = Text(vtkSMPropertyHelper(source, "Isovalue").GetAsDouble());
  const std::string with = FieldName(source).empty() ? "" : "with " + FieldName(source);
  Scheme scheme = {"", "Probability",
                   measure == RHO_LEVEL_CROSSING ? vtkDataObject::CELL : vtkDataObject::POINT};
  scheme.Title =
      measure == RHO_PROXIMITY
          ? share + "passing within " + Text(vtkSMPropertyHelper(source, "Distance").GetAsDouble())
      : measure == RHO_EXCEEDANCE     ? share + with + "above " + level
      : measure == RHO_LEVEL_CROSSING ? share + with + "crossing " + level
                                      : "Fuzzy isosurface at " + level;
  scheme.PeaksInMiddle = measure == RHO_EXCEEDANCE || measure == RHO_FUZZY;
  scheme.Colors = {
      {1, 0.97, 0.7}, {0.99, 0.8, 0.38}, {0.97, 0.52, 0.22}, {0.83, 0.17, 0.16}, {0.45, 0, 0.2}};
  scheme.Low = SOME;
  if (measure == RHO_FUZZY) {
    scheme.Colors = {{0.85, 0.91, 0.98},
                     {0.35, 0.55, 0.85},
                     {0.2, 0.05, 0.3},
                     {0.87, 0.42, 0.3},
                     {0.99, 0.9, 0.83}};
    scheme.Low = -(scheme.High = members);
    scheme.IsShare = false;
  }
  return scheme;
}

Scheme SchemeOfBoxplot(vtkSMProxy *source, vtkPVDataInformation *data, bool isFlat) {
  return {"Contours of " + Text(CountOf(data, "NumberOfMembers")) + " members at " +
              Text(vtkSMPropertyHelper(source, "Isovalue").GetAsDouble()),
          "Part",
          vtkDataObject::CELL,
          {{0, "Envelope", {0.72, 0.83, 0.94}, isFlat ? 1 : 0.15},
           {1, "Deeper half", {0.33, 0.6, 0.84}, isFlat ? 1 : 0.3},
           {2, "Median", isFlat ? Color{0.03, 0.1, 0.25} : Color{0.15, 0.3, 0.6}},
           {3, "Outliers", {0.85, 0.15, 0.15}, isFlat ? 1 : 0.5}}};
}

Scheme SchemeOfTrends(vtkPVDataInformation *data) {
  Scheme scheme = {"Members in each trend", "Trend"};
  const auto sizeOf = [=](int trend) { return CountOf(data, "TrendSizes", trend); };
  const bool hasRoom = sizeOf(sizeOf(0) > 0 ? 2 : 3) == 0;
  for (int trend = 1; sizeOf(trend) > 0; trend++)
    scheme.Categories.push_back(
        {trend, (hasRoom ? "Trend " : "") + Text(trend) + ": " + Text(sizeOf(trend)),
         TrendColor(trend)});
  if (sizeOf(0) > 0)
    scheme.Categories.push_back({0, "Outliers: " + Text(sizeOf(0)), {0.1, 0.1, 0.1}});
  return scheme;
}

void SetCategories(const Scheme &scheme, vtkSMProxy *colors) {
  std::vector<std::string> annotations;
  std::vector<double> rgbs, opacities;
  for (const Category &one : scheme.Categories) {
    annotations.insert(annotations.end(), {Text(one.Value), one.Label});
    rgbs.insert(rgbs.end(), one.Rgb.begin(), one.Rgb.end());
    opacities.push_back(one.Opacity);
  }
  vtkSMPropertyHelper(colors, "IndexedLookup").Set(1);
  SetTexts(colors, "Annotations", annotations);
  SetNumbers(colors, "IndexedColors", rgbs);
  SetNumbers(colors, "IndexedOpacities", opacities);
  vtkSMPropertyHelper(colors, "EnableOpacityMapping")
      .Set(std::any_of(opacities.begin(), opacities.end(), [](double one) { return one < 1; }));
}

// A map has a step for each tenth, and leaves white where no member is.
void SetScale(const Scheme &scheme, vtkSMProxy *colors, bool isFlat) {
  const auto at = [&](double fraction) {
    return scheme.Low + fraction * (scheme.High - scheme.Low);
  };
  std::vector<double> points, opacities;
  for (size_t i = 0; i < scheme.Colors.size(); i++) {
    points.push_back(at(static_cast<double>(i) / static_cast<double>(scheme.Colors.size() - 1)));
    points.insert(points.end(), scheme.Colors[i].begin(), scheme.Colors[i].end());
  }
  for (const double fraction : {0.0, 0.5, 1.0})
    opacities.insert(
        opacities.end(),
        {at(fraction), scheme.PeaksInMiddle ? 1 - std::abs(2 * fraction - 1) : fraction, 0.5, 0});
  std::vector<std::string> annotations;
  for (int percent = 10; percent < 100 && scheme.IsShare; percent += 20)
    annotations.insert(annotations.end(), {Text(percent / 100.0), Text(percent) + "%"});
  SetNumbers(colors, "RGBPoints", points);
  SetTexts(colors, "Annotations", annotations);
  SetNumbers(colors, "BelowRangeColor", {1, 1, 1});
  SetNumbers(colors, "NanColor", {0.75, 0.75, 0.75});
  vtkSMPropertyHelper(colors, "UseBelowRangeColor").Set(isFlat && scheme.IsShare);
  vtkSMPropertyHelper(colors, "NumberOfTableValues").Set(isFlat && scheme.IsShare ? 10 : 256);
  vtkSMPropertyHelper(colors, "ColorSpace").Set("RGB");
  vtkSMProxy *opacity = vtkSMPropertyHelper(colors, "ScalarOpacityFunction").GetAsProxy();
  SetNumbers(opacity, "Points", opacities);
  opacity->UpdateVTKObjects();
}

void SetLegend(const Scheme &scheme, vtkSMProxy *legend) {
  const bool hasNumbers = scheme.Categories.empty() && !scheme.IsShare;
  SetTexts(legend, "ComponentTitle", {""});
  SetNumbers(legend, "TitleColor", INK);
  SetNumbers(legend, "LabelColor", INK);
  PutLegendBelow(legend);
  vtkSMPropertyHelper(legend, "ScalarBarThickness").Set(12);
  for (const char *name : {"TitleFontSize", "LabelFontSize"})
    vtkSMPropertyHelper(legend, name).Set(14);
  for (const char *name : {"DrawTickMarks", "DrawTickLabels"})
    vtkSMPropertyHelper(legend, name).Set(hasNumbers);
  vtkSMPropertyHelper(legend, "AddRangeLabels").Set(0);
}

void UsePaper(vtkSMProxy *view, bool isFlat, bool hasAxes) {
  vtkSMPropertyHelper(view, "UseColorPaletteForBackground").Set(0);
  SetNumbers(view, "Background", PAPER);
  vtkSMPropertyHelper(view, "OrientationAxesVisibility").Set(0);
  vtkSMProxy *axes = vtkSMPropertyHelper(view, "AxesGrid").GetAsProxy();
  vtkSMPropertyHelper(axes, "Visibility").Set(hasAxes);
  SetNumbers(axes, "GridColor", {0.5, 0.5, 0.5});
  for (const std::string axis : {"X", "Y", "Z"}) {
    SetTexts(axes, (axis + "Title").c_str(), {isFlat ? "" : axis});
    SetNumbers(axes, (axis + "TitleColor").c_str(), INK);
    SetNumbers(axes, (axis + "LabelColor").c_str(), INK);
    vtkSMPropertyHelper(axes, (axis + "LabelFontSize").c_str()).Set(14);
  }
  axes->UpdateVTKObjects();
}

void SetRepresentation(const Scheme &scheme, vtkSMProxy *shown, vtkSMProxy *view,
                       const double bounds[6], bool isFlat) {
  const bool isField = scheme.Categories.empty();
  vtkSMRepresentationProxy::SetRepresentationType(shown, isField && !isFlat ? "Volume" : "Surface");
  vtkSMPropertyHelper(shown, "Ambient").Set(isFlat ? 1 : 0.35); // Contours face any way.
  vtkSMPropertyHelper(shown, "Diffuse").Set(isFlat ? 0 : 0.7);
  vtkSMPropertyHelper(shown, "LineWidth").Set(1.5);
  if (isField && !isFlat)
    vtkSMPropertyHelper(shown, "ScalarOpacityUnitDistance")
        .Set(0.05 * std::cbrt((bounds[1] - bounds[0]) * (bounds[3] - bounds[2]) *
                              (bounds[5] - bounds[4])));
  if (scheme.Array ==
      "Trend") // In a plane nothing is hidden, and blending would mix up the colours.
    vtkSMPropertyHelper(shown, "Opacity").Set(isFlat ? 1 : 0.3);
  if (!isField && !isFlat)
    AllowTranslucence(view);
}

} // namespace

// Okabe and Ito's colours, which the colour-blind tell apart too, with a darker yellow, and
// violet for black.
std::array<double, 3> TrendColor(int trend) {
  static const std::array<Color, RHO_MOST_TRENDS> colors = {{{0, 0.45, 0.7},
                                                             {0.84, 0.37, 0},
                                                             {0, 0.62, 0.45},
                                                             {0.8, 0.47, 0.65},
                                                             {0.9, 0.62, 0},
                                                             {0.34, 0.71, 0.91},
                                                             {0.62, 0.6, 0.1},
                                                             {0.45, 0.3, 0.7}}};
  return colors[std::clamp(trend - 1, 0, RHO_MOST_TRENDS - 1)];
}

void PutLegendBelow(vtkSMProxy *legend) {
  vtkSMPropertyHelper(legend, "AutoOrient").Set(0);
  vtkSMPropertyHelper(legend, "Orientation").Set("Horizontal");
  vtkSMPropertyHelper(legend, "WindowLocation").Set("Lower Center");
  vtkSMPropertyHelper(legend, "ScalarBarLength").Set(0.6);
}

void LeavePaper(vtkSMProxy *view) {
  if (vtkSMPropertyHelper(view, "Background").GetDoubleArray() != PAPER)
    return;
  view->GetProperty("Background")->ResetToXMLDefaults();
  vtkSMPropertyHelper(view, "UseColorPaletteForBackground").Set(1);
  vtkSMPropertyHelper(view, "OrientationAxesVisibility").Set(1);
  vtkSMProxy *axes = vtkSMPropertyHelper(view, "AxesGrid").GetAsProxy();
  vtkSMPropertyHelper(axes, "Visibility").Set(0);
  axes->UpdateVTKObjects();
}

bool ForecastChart::Suits(vtkSMProxy *source, unsigned port) {
  const std::string name = source->GetXMLName();
  return name == "EnsembleProbability" || (name == "ContourBoxplot" && port == 0) ||
         (name == "EnsembleClusters" && port == 1);
}

void ForecastChart::Update(vtkSMProxy *shown, vtkSMProxy *view, bool isResumed) {
  const vtkSMPropertyHelper input(shown, "Input");
  auto *source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  vtkPVDataInformation *data = source->GetDataInformation(input.GetOutputPort());
  if (data->GetNumberOfPoints() == 0)
    return;
  const std::string name = source->GetXMLName();
  // A node or a contour may be small or flat where the whole is not.
  const double *bounds = source->GetDataInformation(name == "ContourBoxplot" ? 1 : 0)->GetBounds();
  const bool isFlat = bounds[0] == bounds[1] || bounds[2] == bounds[3] || bounds[4] == bounds[5];
  const Scheme scheme = name == "EnsembleProbability" ? SchemeOfProbability(source, data)
                        : name == "ContourBoxplot"    ? SchemeOfBoxplot(source, data, isFlat)
                                                      : SchemeOfTrends(data);
  const std::string kind =
      Text(scheme.Low) + Text(scheme.Association) + Text(scheme.PeaksInMiddle) + Text(isFlat);
  std::string subject = scheme.Title;
  for (const Category &one : scheme.Categories)
    subject += one.Label;
  const bool isNew = this->Kind.empty() && !isResumed,
             hasNewKind = isNew || (!this->Kind.empty() && kind != this->Kind),
             hasNewSubject = !this->Kind.empty() && subject != this->Subject;
  this->Kind = kind;
  this->Subject = subject;
  if (isNew) {
    UsePaper(view, isFlat, isFlat || name != "EnsembleClusters");
    FrameBounds(view, name == "ContourBoxplot" ? data->GetBounds() : bounds,
                isFlat || name != "EnsembleClusters");
  }
  if (hasNewKind) {
    ColorBy(shown, view, scheme.Array.c_str(), scheme.Association);
    SetRepresentation(scheme, shown, view, bounds, isFlat);
  }
  vtkSMProxy *colors = vtkSMPropertyHelper(shown, "LookupTable").GetAsProxy(),
             *legend = LegendOf(shown, view);
  const char *array = vtkSMPropertyHelper(shown, "ColorArrayName").GetInputArrayNameToProcess();
  if (!(hasNewKind || hasNewSubject) || !colors || !array || scheme.Array != array)
    return;
  if (!scheme.Categories.empty())
    SetCategories(scheme, colors);
  else if (hasNewKind)
    SetScale(scheme, colors, isFlat);
  vtkSMPropertyHelper(colors, "AutomaticRescaleRangeMode").Set("Never");
  colors->UpdateVTKObjects();
  if (!legend)
    return;
  if (hasNewKind)
    SetLegend(scheme, legend);
  SetTexts(legend, "Title", {scheme.Title});
  legend->UpdateVTKObjects();
}

} // namespace rho
