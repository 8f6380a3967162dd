// The kernels' settings, filled from a filter's properties.
#ifndef RHO_FILTERS_SETTINGS_H
#define RHO_FILTERS_SETTINGS_H

#include <rho/settings.h>

#include <memory>
#include <string>
#include <vector>

namespace rho {

// Takes over what one of librho's rho_..._create() has given.
template <typename Object> using Owned = std::unique_ptr<Object, void (*)(Object *)>;
template <typename Object> Owned<Object> Own(Object *object, void (*free)(Object *)) {
  if (!object)
    throw std::bad_alloc();
  return {object, free};
}

class Settings {
public:
  // The properties in `explicitNames` win even at their defaults.
  explicit Settings(std::vector<std::string> explicitNames = {})
      : ExplicitNames(std::move(explicitNames)) {}

  void Set(rho_setting setting, const std::vector<double> &numbers);
  void Set(rho_setting setting, double number) { this->Set(setting, std::vector{number}); }
  void SetText(rho_setting setting, const std::string &text);

  // A value that wins whatever it is. An empty one stays unset.
  void Fix(rho_setting setting, const std::vector<double> &numbers);

  double Number(rho_setting setting) const { return rho_settings_number(this->Get(), setting, 0); }
  std::string Text(rho_setting setting) const { return rho_settings_text(this->Get(), setting); }
  rho_periodicity Periodicity() const { return rho_settings_periodicity(this->Get()); }
  rho_settings *Get() const { return this->Values.get(); }

private:
  rho_firmness FirmnessOf(rho_setting setting) const;

  std::vector<std::string> ExplicitNames;
  Owned<rho_settings> Values = Own(rho_settings_create(), rho_settings_free);
};

} // namespace rho

#endif
