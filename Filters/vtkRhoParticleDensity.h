// Particles to a density volume or image. Input array 0 is the mass, 1 the smoothing length, 2
// the species and 3 the averages' weight.
#ifndef vtkRhoParticleDensity_h
#define vtkRhoParticleDensity_h

#include "ParticleProperties.h"
#include "TimeLoop.h"
#include "vtkRhoGridAlgorithm.h"

struct rho_deposit;

namespace rho {
class Call;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoParticleDensity : public vtkRhoGridAlgorithm {
public:
  static vtkRhoParticleDensity *New();
  vtkTypeMacro(vtkRhoParticleDensity, vtkRhoGridAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(Estimator, int);
  vtkGetMacro(Estimator, int);
  vtkSetMacro(Neighbors, int);
  vtkGetMacro(Neighbors, int);
  vtkSetMacro(NeighborSelection, int);
  vtkGetMacro(NeighborSelection, int);
  vtkSetMacro(Kernel, int);
  vtkGetMacro(Kernel, int);
  vtkSetMacro(SmoothingLengthFactor, double);
  vtkGetMacro(SmoothingLengthFactor, double);
  vtkSetMacro(Bandwidth, double);
  vtkGetMacro(Bandwidth, double);
  vtkSetVector3Macro(BandwidthScale, double);
  vtkGetVector3Macro(BandwidthScale, double);
  vtkSetMacro(Edges, int);
  vtkGetMacro(Edges, int);
  vtkSetMacro(BoundsAre, int);
  vtkGetMacro(BoundsAre, int);
  vtkSetMacro(ComputeDispersion, bool);
  vtkGetMacro(ComputeDispersion, bool);
  vtkSetMacro(TurnVectors, bool);
  vtkGetMacro(TurnVectors, bool);
  vtkSetMacro(NanWhereEmpty, bool);
  vtkGetMacro(NanWhereEmpty, bool);
  vtkSetMacro(AverageOverTime, bool);
  vtkGetMacro(AverageOverTime, bool);
  vtkSetMacro(Weighting, int);
  vtkGetMacro(Weighting, int);
  vtkSetMacro(OuterCells, int);
  vtkGetMacro(OuterCells, int);
  vtkSetMacro(Tessellator, int);
  vtkGetMacro(Tessellator, int);
  void AddAveragedArray(const char *name);
  void ClearAveragedArrays();
  const std::vector<std::string> &GetAveragedArrays() const { return this->AveragedArrays; }

  vtkRhoParticlePropertiesMacro();
  vtkRhoParticlePropertyMacro(FindMassArray, bool);
  void AddExplicitSetting(const char *name);
  void ClearExplicitSettings() { this->Change(this->Particles.ExplicitSettings, {}); }
  const std::vector<std::string> &GetExplicitSettings() const {
    return this->Particles.ExplicitSettings;
  }

protected:
  vtkRhoParticleDensity();
  void Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) override;
  void Ask(vtkInformationVector **inputs, vtkInformation *output) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  rho::Settings SettingsOfProperties();
  std::vector<std::string> NamesOfAverages(rho::Call &call);
  void TakeStep(rho::Call &call, vtkDataObject *particles,
                const std::shared_ptr<rho_deposit> &earlier, vtkInformationVector *outputs);
  void Estimate(rho::Call &call, rho_particle_set *set, const rho::Settings &settings,
                const std::vector<std::string> &averages, const int *components,
                const std::shared_ptr<rho_deposit> &earlier, vtkInformationVector *outputs);

  rho::ParticleProperties Particles;
  int Estimator = 0;
  int Neighbors = 32;
  int NeighborSelection = 0;
  int Kernel = -1;
  double SmoothingLengthFactor = 1;
  double Bandwidth = 0;
  double BandwidthScale[3] = {1, 1, 1};
  int Edges = 0;
  bool ComputeDispersion = false;
  bool TurnVectors = false, NanWhereEmpty = false, AverageOverTime = false;
  rho::TimeLoop Steps;
  std::shared_ptr<rho_deposit> Unfinished; // with the steps so far
  int Weighting = 0;
  int OuterCells = 0;
  int Tessellator = 0;
  std::vector<std::string> AveragedArrays;
};

#endif
