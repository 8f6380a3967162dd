// What all of Rho's filters have in common: their ports, their threads and their way to fail.
#ifndef vtkRhoAlgorithm_h
#define vtkRhoAlgorithm_h

#include "vtkRhoFiltersModule.h"

#include <vtkAlgorithm.h>

#include <string>
#include <vector>

class VTKRHOFILTERS_EXPORT vtkRhoAlgorithm : public vtkAlgorithm {
public:
  vtkAbstractTypeMacro(vtkRhoAlgorithm, vtkAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(NumberOfThreads, int);
  vtkGetMacro(NumberOfThreads, int);
  vtkSetMacro(WarnOfUnusedOptions, bool);
  vtkGetMacro(WarnOfUnusedOptions, bool);
  vtkSetMacro(Device, int);
  vtkGetMacro(Device, int);
  vtkSetMacro(MemoryLimit, double);
  vtkGetMacro(MemoryLimit, double);

  vtkTypeBool ProcessRequest(vtkInformation *request, vtkInformationVector **inputs,
                             vtkInformationVector *outputs) override;

  int ComputePipelineMTime(vtkInformation *request, vtkInformationVector **inputs,
                           vtkInformationVector *outputs, int port, vtkMTimeType *time) override;

  // Reports an error. GetErrorCode() is then not 0, and Update() on this filter returns 0.
  void Fail(const std::string &message);

protected:
  // For a setter.
  template <typename Value> void Change(Value &member, const Value &value) {
    if (member == value)
      return;
    member = value;
    this->Modified();
  }

  // Takes the class name of each output.
  void SetPorts(int inputs, const std::vector<std::string> &outputTypes);
  int FillInputPortInformation(int port, vtkInformation *info) override;
  int FillOutputPortInformation(int port, vtkInformation *info) override;

  virtual void Describe(vtkInformationVector **inputs, vtkInformationVector *outputs);

  // By default each rank asks for its piece of every input, without ghosts.
  virtual void Ask(vtkInformationVector **inputs, vtkInformation *output);

  // A failure goes to Fail(), and leaves the outputs empty.
  virtual void Execute(vtkInformation *request, vtkInformationVector **inputs,
                       vtkInformationVector *outputs) = 0;

private:
  std::vector<vtkInformation *> Connections(vtkInformationVector **inputs);
  void IgnoreExecutiveError();
  bool Run(vtkInformation *request, vtkInformationVector **inputs, vtkInformationVector *outputs);

  int NumberOfThreads = 0;
  bool WarnOfUnusedOptions = true;
  int Device = 0;
  double MemoryLimit = 0;
  bool IsAskedFromDownstream = false;
  unsigned long ExecutiveObserver = 0;
  std::vector<std::string> OutputTypes;
};

#endif
