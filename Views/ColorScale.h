// A representation's colours, opacities and legend.
#ifndef RHO_VIEWS_COLOR_SCALE_H
#define RHO_VIEWS_COLOR_SCALE_H

#include <string>
#include <vector>

class vtkSMProxy;
struct rho_scale;

namespace rho {

enum class Palette { PARTICLES, SURFACES, RATIOS };

void SetNumbers(vtkSMProxy *proxy, const char *name, const std::vector<double> &numbers);
void SetTexts(vtkSMProxy *proxy, const char *name, const std::vector<std::string> &texts);

// With a colour map of its own, and a legend.
void ColorBy(vtkSMProxy *shown, vtkSMProxy *view, const char *array, int association);
vtkSMProxy *LegendOf(vtkSMProxy *shown, vtkSMProxy *view);

// A value with its red, green and blue, for each step of the scale.
std::vector<double> ColorPoints(Palette palette, double bottom, double top, bool isVolume);

// Takes the name of one of the legend's formats.
void SetLabelDigits(vtkSMProxy *legend, const char *format, int digits);

// `legend` may be null.
void SetColorScale(vtkSMProxy *colors, vtkSMProxy *legend, Palette palette, double bottom,
                   double top, bool isVolume);

// For an average. A diverging scale has red at its top, unless it `isReversed`.
void SetColorScale(vtkSMProxy *colors, vtkSMProxy *legend, const rho_scale &scale, bool isReversed);

// Blending across ranks fails where ParaView cannot read its own XML, so the client draws it.
void AllowTranslucence(vtkSMProxy *view);

} // namespace rho

#endif
