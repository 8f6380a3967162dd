#include "Declarations.h"

#include "Outputs.h"

#include <vtkDataObjectTreeRange.h>

#include <vtkStringArray.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace rho {
namespace {

// Calls visit(name, member of `first`, member of `second`, count of numbers) for each.
template <typename First, typename Second, typename Visit>
void ForEachMember(First &first, Second &second, Visit visit) {
  visit("DeclaredPeriodic", first.Periodic, second.Periodic, 3);
  visit("DeclaredBox", first.Box, second.Box, 6);
  visit("DeclaredCell", first.Cell, second.Cell, 9);
  visit("DeclaredWalls", first.Walls, second.Walls, 6);
  visit("DeclaredMassArray", first.MassArray, second.MassArray, 0);
  visit("DeclaredSmoothingLengthArray", first.SmoothingLengthArray, second.SmoothingLengthArray, 0);
  visit("DeclaredSmoothingLengthFactor", first.SmoothingLengthFactor, second.SmoothingLengthFactor,
        1);
  visit("DeclaredKernel", first.Kernel, second.Kernel, 1);
  visit("DeclaredFootprints", first.Footprints, second.Footprints, 0);
  visit("DeclaredSpeciesArray", first.SpeciesArray, second.SpeciesArray, 0);
  visit("DeclaredFraction", first.Fraction, second.Fraction, 1);
  visit("DeclaredPreview", first.Preview, second.Preview, 1);
  visit("UnitOfPoints", first.LengthUnit, second.LengthUnit, 0);
}

void Store(vtkDataObject *output, const char *name, const std::string &text) {
  AddText(output, name, text.c_str());
}

void Store(vtkDataObject *output, const char *name, const std::vector<double> &numbers) {
  AddTuple(output, name, numbers);
}

std::string TextOf(vtkAbstractArray *array) {
  auto *texts = vtkStringArray::SafeDownCast(array);
  return texts && texts->GetNumberOfValues() > 0 ? texts->GetValue(0) : "";
}

std::vector<double> NumbersOf(vtkAbstractArray *array) {
  std::vector<double> numbers;
  for (vtkIdType i = 0; array && array->IsNumeric() && i < array->GetNumberOfValues(); i++)
    numbers.push_back(array->GetVariantValue(i).ToDouble());
  return numbers;
}

// Returns the names of the members that contradict each other.
std::set<std::string> Merge(const Declarations &more, Declarations &all) {
  std::set<std::string> contradicted;
  ForEachMember(all, more, [&](const char *name, auto &own, const auto &other, int) {
    if (own.empty())
      own = other;
    else if (!other.empty() && own != other)
      contradicted.insert(name);
  });
  if (contradicted.erase("DeclaredFootprints") > 0 &&
      std::search(all.Footprints.begin(), all.Footprints.end(), more.Footprints.begin(),
                  more.Footprints.end()) == all.Footprints.end())
    all.Footprints.insert(all.Footprints.end(), more.Footprints.begin(), more.Footprints.end());
  return contradicted;
}

void Collect(vtkDataObject *data, Declarations &all, std::set<std::string> &contradicted) {
  if (!data)
    return;
  if (vtkFieldData *fields = data->GetFieldData())
    contradicted.merge(
        Merge(DeclarationsFrom(
                  [=](const char *name) { return NumbersOf(fields->GetAbstractArray(name)); },
                  [=](const char *name) { return TextOf(fields->GetAbstractArray(name)); }),
              all));
  if (auto *tree = vtkDataObjectTree::SafeDownCast(data))
    for (vtkDataObject *child : vtk::Range(tree, vtk::DataObjectTreeOptions::None))
      Collect(child, all, contradicted);
}

} // namespace

Footprint Joined(Footprint first, const Footprint &second) {
  first[0] += second[0];
  for (int low = 1; low < 7; low += 2) {
    first[low] = std::min(first[low], second[low]);
    first[low + 1] = std::max(first[low + 1], second[low + 1]);
  }
  return first;
}

Footprint FootprintOf(Call &call, const rho_particles &particles) {
  Footprint footprint;
  int64_t count;
  call.Prepare(rho_particle_bounds(call.Context(), &particles, &count, &footprint[1]));
  footprint[0] = static_cast<double>(count);
  return footprint;
}

void Declarations::AddTo(vtkDataObject *output) const {
  ForEachMember(*this, *this, [=](const char *name, const auto &member, const auto &, int) {
    if (!member.empty())
      Store(output, name, member);
  });
}

Settings Declarations::AsSettings() const {
  Settings settings;
  settings.Fix(RHO_SETTING_PERIODIC, this->Periodic);
  settings.Fix(RHO_SETTING_PERIODIC_BOX, this->Box);
  settings.Fix(RHO_SETTING_PERIODIC_CELL, this->Cell);
  settings.Fix(RHO_SETTING_WALLS, this->Walls);
  settings.SetText(RHO_SETTING_MASS_ARRAY, this->MassArray);
  settings.SetText(RHO_SETTING_SMOOTHING_LENGTH_ARRAY, this->SmoothingLengthArray);
  settings.Fix(RHO_SETTING_SMOOTHING_LENGTH_FACTOR, this->SmoothingLengthFactor);
  settings.Fix(RHO_SETTING_KERNEL, this->Kernel);
  settings.Fix(RHO_SETTING_FOOTPRINTS, this->Footprints);
  settings.SetText(RHO_SETTING_SPECIES_ARRAY, this->SpeciesArray);
  settings.Fix(RHO_SETTING_FRACTION, this->Fraction);
  if (!this->Footprints.empty()) // Without them, nothing would tell that the points were scaled.
    settings.SetText(RHO_SETTING_LENGTH_UNIT, this->LengthUnit);
  return settings;
}

Declarations DeclarationsFrom(const std::function<std::vector<double>(const char *)> &numbers,
                              const std::function<std::string(const char *)> &text) {
  Declarations found;
  ForEachMember(found, found, [&](const char *name, auto &member, auto &, size_t count) {
    if constexpr (std::is_same_v<decltype(member), std::string &>)
      member = text(name);
    else if (count == 0 || numbers(name).size() == count)
      member = numbers(name);
  });
  return found;
}

rho_periodicity PeriodicityOf(const std::vector<double> &axes, const std::vector<double> &box) {
  rho_periodicity periodic = {};
  if (axes.size() == 3 && box.size() == 6) {
    std::copy(axes.begin(), axes.end(), periodic.axes);
    std::copy(box.begin(), box.end(), periodic.box);
  }
  return periodic;
}

rho_periodicity PeriodicityOf(vtkDataObject *result) {
  vtkFieldData *fields = result->GetFieldData();
  return PeriodicityOf(NumbersOf(fields->GetAbstractArray("Periodic")),
                       NumbersOf(fields->GetAbstractArray("PeriodicBox")));
}

void WarnOfPreview(Call &call, const Declarations &declared) {
  if (!declared.Preview.empty())
    call.Warn(
        "Input is only a preview, with 1 in " +
        std::to_string(std::lround(1 / declared.Preview[0])) +
        " of the particles, and so is this result. Particle Density and Power Spectrum get all "
        "of them if the reader itself is their Input. For any other use, set the reader's "
        "PreviewLimit to 0, and if need be choose a Region or fewer types.");
}

Declarations SubsamplingOf(Call &call, vtkDataObject *input) {
  Declarations own, found;
  std::set<std::string> contradicted;
  Collect(input, own, contradicted);
  found.Preview = own.Preview;
  if (call.Largest(static_cast<int64_t>(contradicted.count("DeclaredFraction"))) == 0)
    found.Fraction = own.Fraction;
  call.TakeFromFirstRank(found.Fraction);
  return found;
}

Declarations DeclarationsOf(Call &call, vtkDataObject *input) {
  Declarations own;
  std::set<std::string> contradicted;
  Collect(input, own, contradicted);
  Declarations all = own;
  ForEachMember(all, all,
                [&](const char *, auto &member, auto &, int) { call.TakeFromFirstRank(member); });
  contradicted.merge(Merge(all, own));
  ForEachMember(all, all, [&](const char *name, auto &member, auto &, int) {
    if (call.Largest(static_cast<int64_t>(contradicted.count(name))) == 0)
      return;
    member.clear();
    call.Warn(std::string("The blocks of Input differ in their field data ") + name +
              ", so it is not used. Set what they have in common, or turn UseInputSettings off.");
  });
  return all;
}

} // namespace rho
