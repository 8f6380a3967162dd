#include "ColorScale.h"

#include <rho/picture.h>

#include <vtkPVVersion.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSession.h>
#include <vtkSMTransferFunctionProxy.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

namespace rho {
namespace {

using Colors = std::vector<std::array<double, 3>>;

// Evenly spaced, and for densities evenly rising in lightness. Surfaces have the green of He, Guo,
// Shen and Peterka.
Colors ColorsOf(Palette palette) {
  if (palette == Palette::RATIOS)
    return {{0.2, 0.3, 0.75}, {0.55, 0.7, 1}, {0.9, 0.9, 0.9}, {0.95, 0.6, 0.5}, {0.7, 0, 0.15}};
  if (palette == Palette::SURFACES)
    return {{0, 0.03, 0.02},   {0, 0.22, 0.14},    {0.05, 0.43, 0.24},
            {0.3, 0.68, 0.36}, {0.68, 0.88, 0.55}, {0.98, 1, 0.9}};
  Colors colors(RHO_DENSITY_COLORS);
  for (size_t i = 0; i < colors.size(); i++)
    std::copy_n(rho_density_colors() + 3 * i, 3, colors[i].begin());
  return colors;
}

constexpr int OPACITY_STEPS = 9;

// ParaView's own labels crowd a logarithmic bar.
std::vector<double> RoundLabels(double bottom, double top) {
  const double decades = std::log10(top / bottom);
  const std::vector<double> digits = decades > 3   ? std::vector{1.0}
                                     : decades > 1 ? std::vector{1.0, 2.0, 5.0}
                                                   : std::vector{1.0, 1.5, 2.0, 3.0, 5.0, 7.0};
  std::vector<double> labels;
  for (int power = static_cast<int>(std::floor(std::log10(bottom))); std::pow(10, power) <= top;
       power += 1 + static_cast<int>(decades / 9))
    for (const double digit : digits)
      if (const double label = digit * std::pow(10, power); label >= bottom && label <= top)
        labels.push_back(label);
  return labels;
}

double ValueAt(double fraction, double bottom, double top) {
  return bottom * std::pow(top / bottom, fraction);
}

} // namespace

void SetNumbers(vtkSMProxy *proxy, const char *name, const std::vector<double> &numbers) {
  vtkSMPropertyHelper(proxy, name).Set(numbers.data(), static_cast<unsigned>(numbers.size()));
}

void SetTexts(vtkSMProxy *proxy, const char *name, const std::vector<std::string> &texts) {
  vtkSMPropertyHelper helper(proxy, name, true);
  helper.SetNumberOfElements(static_cast<unsigned>(texts.size()));
  for (unsigned i = 0; i < texts.size(); i++)
    helper.Set(i, texts[i].c_str());
}

vtkSMProxy *LegendOf(vtkSMProxy *shown, vtkSMProxy *view) {
  return vtkSMTransferFunctionProxy::FindScalarBarRepresentation(
      vtkSMPropertyHelper(shown, "LookupTable").GetAsProxy(), view);
}

void ColorBy(vtkSMProxy *shown, vtkSMProxy *view, const char *array, int association) {
  auto *display = vtkSMPVRepresentationProxy::SafeDownCast(shown);
  if (display->GetUsingScalarColoring())
    display->SetScalarBarVisibility(view, false);
  vtkSMPropertyHelper(display, "UseSeparateColorMap").Set(1);
  display->SetScalarColoring(array, association);
  display->SetScalarBarVisibility(view, true);
}

std::vector<double> ColorPoints(Palette palette, double bottom, double top, bool isVolume) {
  Colors steps = ColorsOf(palette);
  if (isVolume && palette != Palette::RATIOS) // Black would only dim what lies behind it.
    steps.erase(steps.begin());
  std::vector<double> points;
  for (size_t i = 0; i < steps.size(); i++) {
    const double fraction = static_cast<double>(i) / static_cast<double>(steps.size() - 1);
    points.insert(points.end(),
                  {ValueAt(fraction, bottom, top), steps[i][0], steps[i][1], steps[i][2]});
  }
  return points;
}

void SetLabelDigits(vtkSMProxy *legend, const char *format, int digits) {
  const std::string precision = "." + std::to_string(digits) + "g";
  constexpr bool hasBraces = 100 * PARAVIEW_VERSION_MAJOR + PARAVIEW_VERSION_MINOR >= 601;
  vtkSMPropertyHelper(legend, format)
      .Set((hasBraces ? "{:" + precision + "}" : "%" + precision).c_str());
}

void SetColorScale(vtkSMProxy *colors, vtkSMProxy *legend, Palette palette, double bottom,
                   double top, bool isVolume) {
  std::vector<double> opacities;
  for (int i = 0; i < OPACITY_STEPS; i++) {
    const double fraction = i / (OPACITY_STEPS - 1.0);
    const double strength = palette == Palette::RATIOS ? std::abs(2 * fraction - 1) : fraction;
    opacities.insert(opacities.end(), {ValueAt(fraction, bottom, top),
                                       i == 0 ? 0 : rho_picture_opacity(strength), 0.5, 0});
  }
  vtkSMProxy *opacity = vtkSMPropertyHelper(colors, "ScalarOpacityFunction").GetAsProxy();
  SetNumbers(colors, "RGBPoints", ColorPoints(palette, bottom, top, isVolume));
  SetNumbers(opacity, "Points", opacities);
  colors->UpdateVTKObjects(); // A logarithmic scale needs its positive range first.
  opacity->UpdateVTKObjects();
  vtkSMPropertyHelper(colors, "UseLogScale").Set(1);
  vtkSMPropertyHelper(opacity, "UseLogScale").Set(1);
  vtkSMPropertyHelper(colors, "AutomaticRescaleRangeMode").Set("Never");
  vtkSMPropertyHelper(colors, "ColorSpace").Set("RGB");
  vtkSMPropertyHelper(colors, "NanOpacity").Set(0.0);
  colors->UpdateVTKObjects();
  opacity->UpdateVTKObjects();
  if (!legend)
    return;
  vtkSMPropertyHelper(legend, "UseCustomLabels").Set(1);
  SetNumbers(legend, "CustomLabels", RoundLabels(bottom, top));
  vtkSMPropertyHelper(legend, "AddRangeLabels").Set(RoundLabels(bottom, top).size() < 2 ? 1 : 0);
  SetLabelDigits(legend, "RangeLabelFormat", 3);
  vtkSMPropertyHelper(legend, "AutomaticLabelFormat").Set(0);
  SetLabelDigits(legend, "LabelFormat", 4);
  legend->UpdateVTKObjects();
}

void SetColorScale(vtkSMProxy *colors, vtkSMProxy *legend, const rho_scale &scale,
                   bool isReversed) {
  if (scale.kind == RHO_LOGARITHMIC_SCALE) {
    SetColorScale(colors, legend, Palette::PARTICLES, scale.bottom, scale.top, false);
    return;
  }
  Colors steps = ColorsOf(scale.kind == RHO_DIVERGING_SCALE ? Palette::RATIOS : Palette::PARTICLES);
  if (isReversed && scale.kind == RHO_DIVERGING_SCALE)
    std::reverse(steps.begin(), steps.end());
  std::vector<double> points;
  for (size_t i = 0; i < steps.size(); i++) {
    points.push_back(scale.bottom + (scale.top - scale.bottom) * static_cast<double>(i) /
                                        static_cast<double>(steps.size() - 1));
    points.insert(points.end(), steps[i].begin(), steps[i].end());
  }
  vtkSMProxy *opacity = vtkSMPropertyHelper(colors, "ScalarOpacityFunction").GetAsProxy();
  for (vtkSMProxy *function : {colors, opacity}) { // A negative range needs a linear scale first.
    vtkSMPropertyHelper(function, "UseLogScale").Set(0);
    function->UpdateVTKObjects();
  }
  SetNumbers(colors, "RGBPoints", points);
  SetNumbers(opacity, "Points", {scale.bottom, 0, 0.5, 0, scale.top, 1, 0.5, 0});
  vtkSMPropertyHelper(colors, "AutomaticRescaleRangeMode").Set("Never");
  vtkSMPropertyHelper(colors, "ColorSpace").Set("RGB");
  colors->UpdateVTKObjects();
  opacity->UpdateVTKObjects();
  if (!legend)
    return;
  vtkSMPropertyHelper(legend, "UseCustomLabels").Set(0);
  vtkSMPropertyHelper(legend, "AddRangeLabels").Set(0);
  vtkSMPropertyHelper(legend, "AutomaticLabelFormat").Set(0);
  SetLabelDigits(legend, "LabelFormat", 6);
  legend->UpdateVTKObjects();
}

void AllowTranslucence(vtkSMProxy *view) {
  if (view->GetSession()->GetNumberOfProcesses(vtkPVSession::DATA_SERVER) > 1)
    vtkSMPropertyHelper(view, "RemoteRenderThreshold").Set(1024.0);
}

} // namespace rho
