// Snapshots, trajectories and tables, as a block of points for each type of particle.
#ifndef vtkRhoSnapshotReader_h
#define vtkRhoSnapshotReader_h

#include "AtomChoice.h"
#include "vtkRhoAlgorithm.h"

#include <map>
#include <memory>

struct rho_snapshot;

namespace rho {
class Call;
class SnapshotSeries;
struct SnapshotSource;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoSnapshotReader : public vtkRhoAlgorithm {
public:
  static vtkRhoSnapshotReader *New();
  vtkTypeMacro(vtkRhoSnapshotReader, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  // ParaView shows so many points within a few seconds.
  static constexpr int USUAL_PREVIEW_LIMIT = 2500000;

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
  void SetUnits(int units) { this->Set(units != 0, this->HasPhysicalUnits); }
  int GetUnits() const { return this->HasPhysicalUnits; }
  void SetTopologyFileName(const char *path) { this->Set(path, this->Atoms.Topology); }
  const char *GetTopologyFileName() const { return this->Atoms.Topology.c_str(); }
  void SetSelection(const char *words) { this->Set(words, this->Atoms.Selection); }
  const char *GetSelection() const { return this->Atoms.Selection.c_str(); }
  void SetAlignOn(const char *words) { this->Set(words, this->Atoms.AlignOn); }
  const char *GetAlignOn() const { return this->Atoms.AlignOn.c_str(); }
  void AddTypeMass(double mass);
  void ClearTypeMasses() { this->Clear(this->Atoms.TypeMasses); }
  const std::vector<double> &GetTypeMasses() const { return this->Atoms.TypeMasses; }
  vtkSetMacro(UseRegion, bool);
  vtkGetMacro(UseRegion, bool);
  vtkSetVector6Macro(Region, double);
  vtkGetVector6Macro(Region, double);
  vtkSetMacro(Fraction, double);
  vtkGetMacro(Fraction, double);
  vtkSetMacro(PreviewLimit, int);
  vtkGetMacro(PreviewLimit, int);
  vtkSetMacro(WarnOfPreview, bool);
  vtkGetMacro(WarnOfPreview, bool);
  const std::vector<std::string> &GetFileNames() const { return this->FileNames; }
  const std::vector<std::string> &GetColumns() const { return this->Columns; }
  const std::vector<std::string> &GetRequiredColumns() const { return this->RequiredColumns; }

  // What the present output was read from, or null.
  const rho::SnapshotSource *GetSource() const {
    return this->Series ? this->Source.get() : nullptr;
  }

  // ParaView's array selections know these by their names.
  int GetNumberOfTypeArrays() const { return static_cast<int>(this->Types.Names.size()); }
  const char *GetTypeArrayName(int index) const { return this->Types.Names[index].c_str(); }
  int GetTypeArrayStatus(const char *name) const { return this->IsTypeChosen(name); }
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
  template <typename List> void Clear(List &list) {
    if (!list.empty())
      this->Reopen();
    list.clear();
  }
  void Reopen();
  void Set(const char *value, std::string &text);
  void Set(bool value, bool &flag);
  void Choose(const char *name, int status, Selection &selection);
  void Open();
  bool IsTypeChosen(const std::string &type) const;
  void WarnOfUnknownTypes(rho::Call &call) const;
  void TellOfPreview(rho::Call &call, double shown);
  std::unique_ptr<rho::SnapshotSource> SourceOf(rho_snapshot *file, int64_t step) const;

  std::vector<std::string> FileNames, Columns, RequiredColumns;
  bool DecimalComma = false, SingleFile = false, HasPhysicalUnits = false;
  bool UseRegion = false, WarnOfPreview = true, ShowsPreview = false;
  double Region[6] = {0, 1, 0, 1, 0, 1};
  double Fraction = 1;
  int PreviewLimit = 0;
  rho::AtomChoice Atoms;
  Selection Types, Arrays;
  std::unique_ptr<rho::SnapshotSeries> Series; // null until it is needed
  std::unique_ptr<rho::SnapshotSource> Source;
};

#endif
