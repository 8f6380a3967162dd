// Gathers the distribution of an output's array from the server's ranks, with the image's geometry.
#ifndef vtkRhoFieldInformation_h
#define vtkRhoFieldInformation_h

#include "vtkRhoViewsModule.h"

#include <vtkPVInformation.h>

#include <memory>
#include <string>

class vtkAlgorithm;
struct rho_field;
struct rho_field_survey;

class VTKRHOVIEWS_EXPORT vtkRhoFieldInformation : public vtkPVInformation {
public:
  static vtkRhoFieldInformation *New();
  vtkTypeMacro(vtkRhoFieldInformation, vtkPVInformation);

  void Choose(int port, const std::string &array);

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
  // Of the whole image, without values. Its dimensions are 0 if the output is no image.
  const rho_field &Geometry() const;
#endif

protected:
  vtkRhoFieldInformation();
  ~vtkRhoFieldInformation() override;

private:
  struct Numbers;

  int Port = 0;
  std::string Array;
  std::unique_ptr<Numbers> Found;
};

#endif
