// Gathers the distribution of an output's array from the server's ranks, with the image's geometry.
#ifndef vtkRhoFieldInformation_h
#define vtkRhoFieldInformation_h

#include "vtkRhoViewsModule.h"

#include <vtkPVInformation.h>

#include <memory>
#include <string>

class vtkAlgorithm;
struct rho_average_survey;
struct rho_field;
struct rho_field_survey;

class VTKRHOVIEWS_EXPORT vtkRhoFieldInformation : public vtkPVInformation {
public:
  static vtkRhoFieldInformation *New();
  vtkTypeMacro(vtkRhoFieldInformation, vtkPVInformation);

  void Choose(int port, const std::string &array);
  // Surveys an average of the Density too: one component, or with -1 the magnitude.
  void ChooseAverage(const std::string &array, int component);

  void CopyFromObject(vtkObject *algorithm) override;
  void AddInformation(vtkPVInformation *other) override;
  void CopyToStream(vtkClientServerStream *stream) override;
  void CopyFromStream(const vtkClientServerStream *stream) override;
  void CopyParametersToStream(vtkMultiProcessStream &stream) override;
  void CopyParametersFromStream(vtkMultiProcessStream &stream) override;

#ifndef __VTK_WRAP__
  // Asks no other rank.
  void SurveyOwnPart(vtkAlgorithm *source);
  const rho_field_survey &Survey() const;
  const rho_average_survey &SurveyOfAverage() const;
  // Of the whole image, without values. Its dimensions are 0 if the output is no image.
  const rho_field &Geometry() const;
#endif

protected:
  vtkRhoFieldInformation();
  ~vtkRhoFieldInformation() override;

private:
  struct Numbers;

  int Port = 0, Component = 0;
  std::string Array, Average;
  std::unique_ptr<Numbers> Found;
};

#endif
