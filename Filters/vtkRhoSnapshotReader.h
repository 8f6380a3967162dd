// Snapshots, trajectories and tables, as a block of points for each type of particle.
#ifndef vtkRhoSnapshotReader_h
#define vtkRhoSnapshotReader_h

#include "vtkRhoAlgorithm.h"

#include <map>
#include <memory>

namespace rho {
class Call;
class SnapshotSeries;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoSnapshotReader : public vtkRhoAlgorithm {
public:
  static vtkRhoSnapshotReader *New();
  vtkTypeMacro(vtkRhoSnapshotReader, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  static int CanReadFile(const char *path);

  // For the GUI, which asks the user where two readers can read a file.
  static void OfferForEveryExtension();

  void AddFileName(const char *path) { this->Add(path, this->FileNames); }
  void ClearFileNames() { this->Clear(this->FileNames); }
  void AddColumn(const char *names) { this->Add(names, this->Columns); }
  void ClearColumns() { this->Clear(this->Columns); }
  void AddRequiredColumn(const char *name) { this->Add(name, this->RequiredColumns); }
  void ClearRequiredColumns() { this->Clear(this->RequiredColumns); }
  void SetDecimalComma(bool isComma) { this->Set(isComma, this->DecimalComma); }
  vtkGetMacro(DecimalComma, bool);
  void SetSingleFile(bool isAlone) { this->Set(isAlone, this->SingleFile); }
  vtkGetMacro(SingleFile, bool);
  const std::vector<std::string> &GetFileNames() const { return this->FileNames; }
  const std::vector<std::string> &GetColumns() const { return this->Columns; }
  const std::vector<std::string> &GetRequiredColumns() const { return this->RequiredColumns; }

  // ParaView's array selections know these by their names.
  int GetNumberOfTypeArrays() const { return static_cast<int>(this->Types.Names.size()); }
  const char *GetTypeArrayName(int index) const { return this->Types.Names[index].c_str(); }
  int GetTypeArrayStatus(const char *name) const { return this->Types.IsChosen(name); }
  void SetTypeArrayStatus(const char *name, int status) { this->Choose(name, status, this->Types); }
  int GetNumberOfPointArrays() const { return static_cast<int>(this->Arrays.Names.size()); }
  const char *GetPointArrayName(int index) const { return this->Arrays.Names[index].c_str(); }
  int GetPointArrayStatus(const char *name) const { return this->Arrays.IsChosen(name); }
  void SetPointArrayStatus(const char *name, int status) {
    this->Choose(name, status, this->Arrays);
  }

protected:
  vtkRhoSnapshotReader();
  ~vtkRhoSnapshotReader() override;
  void Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  struct Selection {
    std::vector<std::string> Names; // that the files have
    std::map<std::string, bool> Chosen;
    bool TakesOthers = true;
    bool IsChosen(const std::string &name) const;
  };

  void Add(const char *text, std::vector<std::string> &list);
  void Clear(std::vector<std::string> &list);
  void Set(bool value, bool &flag);
  void Choose(const char *name, int status, Selection &selection);
  void Open();
  void WarnOfUnknownTypes(rho::Call &call) const;

  std::vector<std::string> FileNames, Columns, RequiredColumns;
  bool DecimalComma = false, SingleFile = false;
  Selection Types, Arrays;
  std::unique_ptr<rho::SnapshotSeries> Series; // null until it is needed
};

#endif
