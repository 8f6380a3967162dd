#include "vtkRhoSnapshotReader.h"

#include "Outputs.h"
#include "Printing.h"
#include "SnapshotOutput.h"
#include "SnapshotSeries.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPartitionedDataSetCollection.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtksys/SystemTools.hxx>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>
#include <utility>
#include <valarray>

namespace {

bool isOfferedForEveryExtension = false;

// One text may hold several names, with commas between them.
std::vector<std::string> SplitAtCommas(const std::vector<std::string> &texts) {
  std::vector<std::string> names;
  for (const std::string &text : texts) {
    std::istringstream parts(text);
    for (std::string name; std::getline(parts >> std::ws, name, ',');)
      names.push_back(name.substr(0, name.find_last_not_of(' ') + 1));
  }
  return names;
}

std::vector<const char *> PointersTo(const std::vector<std::string> &texts) {
  std::vector<const char *> pointers(texts.size());
  std::transform(texts.begin(), texts.end(), pointers.begin(),
                 [](const std::string &text) { return text.c_str(); });
  return pointers;
}

} // namespace

vtkStandardNewMacro(vtkRhoSnapshotReader);

vtkRhoSnapshotReader::vtkRhoSnapshotReader() {
  this->SetPorts(0, {"vtkPartitionedDataSetCollection"});
}

vtkRhoSnapshotReader::~vtkRhoSnapshotReader() = default;

int vtkRhoSnapshotReader::CanReadFile(const char *path) {
  // A script gets the first reader in the alphabet, and ParaView's own for PDB comes after this
  // one.
  const bool isTaken = path && !isOfferedForEveryExtension &&
                       vtksys::SystemTools::GetFilenameLastExtension(path) == ".pdb";
  return path && !isTaken && rho_snapshot_format(path);
}

void vtkRhoSnapshotReader::OfferForEveryExtension() {
  isOfferedForEveryExtension = true;
}

void vtkRhoSnapshotReader::Reopen() {
  this->Series.reset();
  this->Modified();
}

void vtkRhoSnapshotReader::Add(const char *text, std::vector<std::string> &list) {
  if (text && *text)
    list.emplace_back(text);
  this->Reopen();
}

void vtkRhoSnapshotReader::AddTypeMass(double mass) {
  this->Atoms.TypeMasses.push_back(mass);
  this->Reopen();
}

void vtkRhoSnapshotReader::Set(bool value, bool &flag) {
  if (std::exchange(flag, value) != value)
    this->Reopen();
}

void vtkRhoSnapshotReader::Set(const char *value, std::string &text) {
  const std::string given = value ? value : "";
  if (std::exchange(text, given) != given)
    this->Reopen();
}

bool vtkRhoSnapshotReader::Selection::IsChosen(const std::string &name) const {
  const auto found = this->Chosen.find(name);
  return found == this->Chosen.end() ? this->TakesOthers : found->second;
}

void vtkRhoSnapshotReader::Choose(const char *name, int status, Selection &selection) {
  // A script that chooses before it names the file cannot yet list what it leaves out.
  if (this->FileNames.empty())
    selection.TakesOthers = false;
  if (selection.IsChosen(name) != (status != 0) ||
      (status != 0 && selection.Chosen.count(name) == 0 &&
       rho_species_named(name) != RHO_UNDECLARED))
    this->Modified();
  selection.Chosen[name] = status != 0;
}

void vtkRhoSnapshotReader::Open() {
  const std::vector<std::string> names = SplitAtCommas(this->Columns);
  const std::vector<const char *> columns = PointersTo(names),
                                  required = PointersTo(this->RequiredColumns);
  const rho_table_options table = {static_cast<int>(columns.size()), columns.data(),
                                   this->DecimalComma, static_cast<int>(required.size()),
                                   required.data()};
  this->Source.reset();
  this->Series = std::make_unique<rho::SnapshotSeries>(this->FileNames, table, this->SingleFile,
                                                       this->HasPhysicalUnits, this->Atoms);
  this->Types.Names = this->Series->Types;
  this->Arrays.Names = this->Series->Arrays;
}

void vtkRhoSnapshotReader::Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) {
  using Keys = vtkStreamingDemandDrivenPipeline;
  this->Superclass::Describe(inputs, outputs);
  if (!this->Series || !this->Series->Error.empty())
    this->Open();
  vtkInformation *output = outputs->GetInformationObject(0);
  output->Remove(Keys::TIME_STEPS());
  output->Remove(Keys::TIME_RANGE());
  if (const std::vector<double> &times = this->Series->Times; times.size() > 1) {
    output->Set(Keys::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
    output->Set(Keys::TIME_RANGE(), std::array{times.front(), times.back()}.data(), 2);
  }
}

// By its own name, or by a common one such as "gas".
bool vtkRhoSnapshotReader::IsTypeChosen(const std::string &type) const {
  const int species = this->Series ? this->Series->Species[type] : RHO_UNDECLARED;
  return this->Types.IsChosen(type) ||
         std::any_of(this->Types.Chosen.begin(), this->Types.Chosen.end(), [=](const auto &choice) {
           return choice.second && species != RHO_UNDECLARED &&
                  rho_species_named(choice.first.c_str()) == species;
         });
}

void vtkRhoSnapshotReader::WarnOfUnknownTypes(rho::Call &call) const {
  const std::vector<std::string> &known = this->Types.Names;
  for (const auto &[name, isChosen] : this->Types.Chosen) {
    const auto isMeant = [&, &given = name](const std::string &type) {
      const int species = this->Series->Species[type];
      return type == given ||
             (species != RHO_UNDECLARED && species == rho_species_named(given.c_str()));
    };
    if (!isChosen || std::any_of(known.begin(), known.end(), isMeant))
      continue;
    std::string warning = "ParticleTypes names '" + name + "', which the file lacks. It has";
    for (const std::string &type : known)
      warning.append(" ").append(type).append(type == known.back() ? "." : ",");
    call.Warn(warning);
  }
}

std::unique_ptr<rho::SnapshotSource> vtkRhoSnapshotReader::SourceOf(rho_snapshot *file,
                                                                    int64_t step) const {
  const rho_contents &contents = *rho_snapshot_contents(file);
  std::valarray<bool> types(contents.type_count + 1), arrays(contents.array_count);
  for (int i = 0; i < contents.type_count; i++)
    types[i] = this->IsTypeChosen(contents.types[i]);
  for (int i = 0; i < contents.array_count; i++)
    arrays[i] = this->Arrays.IsChosen(contents.arrays[i]);
  return std::make_unique<rho::SnapshotSource>(
      rho::SnapshotSource{file,
                          step,
                          types,
                          arrays,
                          {this->Region, this->Region + (this->UseRegion ? 6 : 0)},
                          this->Fraction});
}

// One that was asked for is told of once, and not at each time step.
void vtkRhoSnapshotReader::TellOfPreview(rho::Call &call, double shown) {
  const bool wasShown = std::exchange(this->ShowsPreview, shown < 1);
  if (shown == 1 || !this->WarnOfPreview || (wasShown && this->PreviewLimit > 0))
    return;
  call.Warn("This is a preview with 1 in " + std::to_string(std::lround(1 / shown)) +
            " of the particles, since " +
            (this->PreviewLimit > 0 ? "there are more than PreviewLimit"
                                    : "they would not all fit in memory") +
            ". Their masses are scaled up. Particle Density and Power Spectrum, applied to this "
            "reader, still get every particle. Other filters see only the preview.");
  call.Ready();
}

void vtkRhoSnapshotReader::Execute(vtkInformation *request, vtkInformationVector **,
                                   vtkInformationVector *outputs) {
  this->Source.reset();
  rho::Call call(this, request, outputs);
  vtkInformation *port = outputs->GetInformationObject(0);
  auto *key = vtkStreamingDemandDrivenPipeline::UPDATE_TIME_STEP();
  const double time = port->Has(key) ? port->Get(key) : -HUGE_VAL;
  if (this->Series->Error.empty() && rho_snapshot_has_changed(this->Series->StepAt(time).File))
    this->Open();
  if (!this->Series->Error.empty())
    call.Refuse(this->Series->Error);
  if (!call.Ready())
    return;
  const auto &step = this->Series->StepAt(time);
  std::unique_ptr<rho::SnapshotSource> source = this->SourceOf(step.File, step.Index);
  const rho_contents &contents = source->Contents();
  // What opening a file has found is said once.
  call.Warn(
      rho::AboutFile(contents.files[0], std::exchange(this->Series->Warnings[step.File], "")));
  this->WarnOfUnknownTypes(call);
  call.WarnIfUnused(!this->UseRegion && !rho::IsUnitBox(this->Region), "Region",
                    "UseRegion is off");
  rho::Frame frame;
  if (!source->Read(call, this->PreviewLimit, frame))
    return;
  this->TellOfPreview(call, source->Shown);

  std::vector<std::string> blocks;
  std::copy_if(this->Types.Names.begin(), this->Types.Names.end(), std::back_inserter(blocks),
               [&](const std::string &name) { return this->IsTypeChosen(name); });
  auto *output = vtkPartitionedDataSetCollection::GetData(outputs);
  rho::AdoptFrame(call, *source, blocks, frame, output);
  rho::AddText(output, "Format", contents.format);
  if (std::isfinite(contents.times[step.Index]))
    rho::AddNumber(output, "Time", contents.times[step.Index]);
  if (const std::vector<double> &times = this->Series->Times; times.size() > 1)
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(),
                                  times[&step - this->Series->Steps.data()]);
  this->Source = std::move(source);
}

void vtkRhoSnapshotReader::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(FileNames);
  RHO_PRINT(Columns);
  RHO_PRINT(RequiredColumns);
  RHO_PRINT(DecimalComma);
  RHO_PRINT(SingleFile);
  rho::PrintProperty(os, indent, "TopologyFileName", this->Atoms.Topology);
  rho::PrintProperty(os, indent, "Selection", this->Atoms.Selection);
  rho::PrintProperty(os, indent, "AlignOn", this->Atoms.AlignOn);
  rho::PrintProperty(os, indent, "TypeMasses", this->Atoms.TypeMasses);
  rho::PrintProperty(os, indent, "Units", this->GetUnits());
  RHO_PRINT(UseRegion);
  RHO_PRINT(Region);
  RHO_PRINT(Fraction);
  RHO_PRINT(PreviewLimit);
  RHO_PRINT(WarnOfPreview);
}
