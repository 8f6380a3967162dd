#include "Units.h"

#include "Outputs.h"

#include <rho/units.h>

#include <vtkDataObjectTreeRange.h>
#include <vtkStringArray.h>

#include <sstream>

namespace rho {
namespace {

constexpr std::string_view UNIT_PREFIX = "UnitOf";

} // namespace

void Units::Collect(vtkDataObject *data) {
  vtkFieldData *fields = data ? data->GetFieldData() : nullptr;
  for (int i = 0; fields && i < fields->GetNumberOfArrays(); i++) {
    auto *texts = vtkStringArray::SafeDownCast(fields->GetAbstractArray(i));
    const std::string name = texts && texts->GetName() ? texts->GetName() : "";
    if (name.rfind(UNIT_PREFIX, 0) != 0 || texts->GetNumberOfValues() == 0)
      continue;
    std::string &unit =
        this->Texts.emplace(name.substr(UNIT_PREFIX.size()), texts->GetValue(0)).first->second;
    if (unit != texts->GetValue(0))
      unit.clear();
  }
  for (auto &[name, number] : this->Header)
    if (vtkDataArray *array = fields ? fields->GetArray(name.c_str()) : nullptr;
        array && array->GetNumberOfValues() == 1)
      number = {array->GetComponent(0, 0)};
  if (auto *tree = vtkDataObjectTree::SafeDownCast(data))
    for (vtkDataObject *child : vtk::Range(tree, vtk::DataObjectTreeOptions::None))
      this->Collect(child);
}

Units::Units(const Call &call, vtkDataObject *input) {
  for (int i = 0; const char *name = rho_header_name(static_cast<rho_header_value>(i)); i++)
    this->Header[name] = {};
  this->Collect(input);
  for (auto &[name, number] : this->Header)
    call.TakeFromFirstRank(number);
  std::string packed;
  for (const auto &[array, unit] : this->Texts)
    packed.append(array).append(1, '\0').append(unit).append(1, '\0');
  call.TakeFromFirstRank(packed);
  std::istringstream parts(packed);
  for (std::string array, unit;
       std::getline(parts, array, '\0') && std::getline(parts, unit, '\0');)
    this->Texts[array] = unit;
}

std::string Units::Of(const std::string &array) const {
  const auto found = this->Texts.find(array);
  return found == this->Texts.end() ? "" : found->second;
}

void Units::SetBesideInput(const std::string &array, const std::string &unit) {
  if (this->Texts.count(array) > 0)
    this->SetBesideInput("Input" + array, this->Of(array));
  this->Set(array, unit);
}

rho_result_units Units::OfResults(const rho_particle_set *set, const Settings &settings) const {
  return rho_particle_set_units(set, settings.Get(),
                                this->Of(settings.Text(RHO_SETTING_MASS_ARRAY)).c_str());
}

Units Units::HeaderAlone() const {
  Units alone;
  alone.Header = this->Header;
  return alone;
}

void Units::AddTo(vtkDataObject *output) const {
  for (const auto &[name, number] : this->Header)
    if (!number.empty())
      AddNumber(output, name.c_str(), number[0]);
  for (const auto &[array, unit] : this->Texts)
    if (!unit.empty())
      AddText(output, (std::string(UNIT_PREFIX) + array).c_str(), unit.c_str());
}

} // namespace rho
