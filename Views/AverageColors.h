// The colours of the averages and dispersions in a particles' image, and of a lens's further maps.
#ifndef RHO_VIEWS_AVERAGE_COLORS_H
#define RHO_VIEWS_AVERAGE_COLORS_H

#include <map>
#include <string>
#include <vector>

class vtkSMProxy;

namespace rho {

class AverageColors {
public:
  // Gives an average that the user has added since the last call, or "".
  std::string TakeNew(vtkSMProxy *source);

  // Sets the scale of the average that is shown: the first time, and with `follows` whenever the
  // user has not changed it.
  // The array `main` says where there is mass.
  void Update(vtkSMProxy *shown, vtkSMProxy *view, const std::string &main, int flatAxis,
              bool follows);

  // Makes the next update of each the first.
  void Forget() { this->Colors.clear(); }

  // Leaves that average's colours to the state that they come from.
  void Keep(const std::string &array) { this->Colors[array]; }

private:
  std::vector<std::string> Averages;
  std::map<std::string, std::vector<double>> Colors; // as they were last set here
};

} // namespace rho

#endif
