// How each kind of output is shown.
#ifndef RHO_PLUGIN_LOOKS_H
#define RHO_PLUGIN_LOOKS_H

#include <array>
#include <string>

class pqDataRepresentation;
class pqPipelineSource;
class vtkSMProxy;

namespace rho {

class Look {
public:
  Look(pqPipelineSource *source, pqDataRepresentation *representation);

  // Returns whether it changed anything.
  bool Update();

private:
  struct Scale;
  void ShowChart() const;
  void ShowShapes() const;
  bool ShowColours(const Scale &scale);

  pqDataRepresentation *Shown;
  vtkSMProxy *Proxy;
  std::string Source;
  bool IsNew = true, WasVolume = false;
  std::array<double, 2> Range = {}; // as it was last set here
};

} // namespace rho

#endif
