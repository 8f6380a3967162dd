// Runs a filter once for each time step of its input, for a result that has no time.
#ifndef RHO_FILTERS_TIME_LOOP_H
#define RHO_FILTERS_TIME_LOOP_H

#include <cstddef>
#include <vector>

class vtkInformation;
class vtkInformationVector;

namespace rho {

class TimeLoop {
public:
  // Starts anew. Unless it `isOn`, it has no steps.
  void Describe(bool isOn, vtkInformation *input, vtkInformationVector *outputs);
  // Also starts anew if an execution has thrown, and so has not gone on.
  void Ask(vtkInformation *input, bool isUnderWay);

  size_t Count() const { return this->Times.size(); }
  size_t Step() const { return this->Present; }
  double Time() const { return this->Times[this->Present]; }
  bool IsAtLast() const { return this->Present + 1 >= this->Times.size(); }

  // Each execution ends with one of these. After the second, the next update starts anew.
  void GoOn(vtkInformation *request);
  void End(vtkInformation *request);

private:
  std::vector<double> Times;
  size_t Present = 0;
};

} // namespace rho

#endif
