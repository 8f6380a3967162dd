// A representation's logarithmic colours, opacities and legend.
#ifndef RHO_VIEWS_COLOR_SCALE_H
#define RHO_VIEWS_COLOR_SCALE_H

class vtkSMProxy;

namespace rho {

enum class Palette { PARTICLES, SURFACES, RATIOS };

// `legend` may be null.
void SetColorScale(vtkSMProxy *colors, vtkSMProxy *legend, Palette palette, double bottom,
                   double top, bool isVolume);

} // namespace rho

#endif
