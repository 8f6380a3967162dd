// How each kind of output is shown.
#ifndef RHO_PLUGIN_LOOKS_H
#define RHO_PLUGIN_LOOKS_H

#include <string>
#include <vector>

class pqDataRepresentation;
class pqPipelineSource;
class vtkSMProxy;

namespace rho {

class Look {
public:
  struct Scale;

  Look(pqPipelineSource *source, pqDataRepresentation *representation);

  // Returns whether it changed anything.
  bool Update();

private:
  void ColourBy(const char *array, int where) const;
  void ShowLegend(bool isShown) const;
  void ShowChart() const;
  void ShowShapes() const;
  bool ShowColours(const Scale &scale);

  pqDataRepresentation *Shown;
  vtkSMProxy *Proxy;
  std::string Source;
  bool IsNew = true, WasVolume = false;
  std::vector<double> Colours; // as they were last set here
};

} // namespace rho

#endif
