// Probabilities, boxplots and trends as a forecast chart shows them: on white, with axes, and with
// a legend in words.
#ifndef RHO_VIEWS_FORECAST_CHART_H
#define RHO_VIEWS_FORECAST_CHART_H

#include <array>
#include <string>

class vtkSMProxy;

namespace rho {

// Red, green and blue, for a trend from 1.
std::array<double, 3> TrendColor(int trend);

// Where the camera leaves room for it in a chart.
void PutLegendBelow(vtkSMProxy *legend);

// Gives a view that a chart has made white the palette's background again.
void LeavePaper(vtkSMProxy *view);

class ForecastChart {
public:
  static bool Suits(vtkSMProxy *source, unsigned port);

  // The first call sets everything, or nothing if `isResumed`. Later ones keep the legend true.
  void Update(vtkSMProxy *shown, vtkSMProxy *view, bool isResumed);

private:
  std::string Kind, Subject; // all that the colours depend on, and all that the legend says
};

} // namespace rho

#endif
