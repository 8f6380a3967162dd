#include "Settings.h"

#include <algorithm>

namespace rho {

rho_firmness Settings::FirmnessOf(rho_setting setting) const {
  const std::vector<std::string> &names = this->ExplicitNames;
  if (std::count(names.begin(), names.end(), rho_setting_name(setting)) > 0)
    return RHO_EXPLICIT;
  return RHO_PROPERTY;
}

void Settings::Set(rho_setting setting, const std::vector<double> &numbers) {
  rho_settings_set(this->Get(), setting, this->FirmnessOf(setting), numbers.data(),
                   static_cast<int>(numbers.size()));
}

void Settings::SetText(rho_setting setting, const std::string &text) {
  rho_settings_set_text(this->Get(), setting, this->FirmnessOf(setting), text.c_str());
}

void Settings::Fix(rho_setting setting, const std::vector<double> &numbers) {
  if (!numbers.empty())
    rho_settings_set(this->Get(), setting, RHO_EXPLICIT, numbers.data(),
                     static_cast<int>(numbers.size()));
}

} // namespace rho
