// Writes an image's point arrays in the format of the file's suffix. The output stays empty.
#ifndef vtkRhoFieldWriter_h
#define vtkRhoFieldWriter_h

#include "vtkRhoAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoFieldWriter : public vtkRhoAlgorithm {
public:
  static vtkRhoFieldWriter *New();
  vtkTypeMacro(vtkRhoFieldWriter, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  void SetFileName(const char *path) {
    this->Change(this->FileName, std::string(path ? path : ""));
  }
  const char *GetFileName() const { return this->FileName.c_str(); }

  // ParaView sets these on several ranks.
  vtkSetMacro(Piece, int);
  vtkGetMacro(Piece, int);
  vtkSetMacro(NumberOfPieces, int);
  vtkGetMacro(NumberOfPieces, int);

  // Returns 0 after a failure.
  int Write();

protected:
  vtkRhoFieldWriter();
  int FillInputPortInformation(int port, vtkInformation *info) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  std::string FileName;
  int Piece = 0, NumberOfPieces = 1;
};

#endif
