// How each kind of output is shown, in the GUI and in scripts alike.
#ifndef RHO_VIEWS_LOOK_H
#define RHO_VIEWS_LOOK_H

#include "AverageColors.h"
#include "ForecastChart.h"

#include <vtkWeakPointer.h>

#include <string>
#include <vector>

class vtkSMProxy;
class vtkSMSourceProxy;
struct rho_field;

namespace rho {

class Look {
public:
  // One that `isResumed` comes from a state. Its first update changes nothing.
  Look(vtkSMProxy *representation, vtkSMProxy *view, bool isResumed = false);

  // The first call sets everything. Later ones follow new data: the colours until the user changes
  // them, though not from one time step to the next, and the camera when the user changes the grid.
  void Update();

private:
  std::string SourceName() const;
  const char *TriedArray() const; // of a search's chart
  void ShowChart() const;
  void LabelSearch() const;
  void ShowShapes() const;
  void ShowField(const std::string &array);
  bool ShowAverage(const std::string &main, int flatAxis, bool follows);
  void MakeTranslucent() const;
  void Frame(const rho_field &field, const double fitted[6]);
  void ChooseRepresentation(const rho_field &field) const;
  void DarkenBackground() const;
  std::vector<double> GridSettings() const;

  vtkWeakPointer<vtkSMProxy> Shown, View;
  vtkSMSourceProxy *Source = nullptr; // during an update
  unsigned Port = 0;
  ForecastChart Chart;
  AverageColors Averages;
  bool IsNew, IsResumed;
  int FlatAxis = -1;
  // As they were last set or seen here.
  std::vector<double> Colors, Grid;
  double Time = 0;
  vtkMTimeType Settings = 0;
  std::string LengthUnit, Unit;
};

} // namespace rho

#endif
