/* The names that people give to masses. The readers use it too, and so it is only a header. */
#ifndef RHO_SETTINGS_MASS_NAMES_H
#define RHO_SETTINGS_MASS_NAMES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* From the least to the most telling. */
typedef enum rho_mass_name {
  RHO_NO_MASS_NAME,
  RHO_LOGARITHMIC_NAME, /* like "logM", "mass [dex]" or "M [mag]" */
  RHO_NAME_M,
  RHO_NAME_PARTICLE_MASSES,
  RHO_NAME_PARTICLE_MASS,
  RHO_NAME_MASSES,
  RHO_NAME_MASS
} rho_mass_name;

/* Case and punctuation do not count, and a unit in brackets only if it is logarithmic. */
static inline rho_mass_name rho_mass_name_of(const char *name, int64_t length) {
  static const char *const words[] = {"m", "particlemasses", "particlemass", "masses", "mass"},
                           *const logarithms[] = {"log10", "log", "lg", "dex", "mag"};
  char parts[2][32] = {"", ""}; /* before a bracket, and from there on */
  for (int64_t i = 0, part = 0; i < length; i++) {
    const unsigned char letter = (unsigned char)name[i], small = letter | 0x20;
    const size_t used = strlen(parts[part |= letter == '(' || letter == '[']);
    const bool is_letter = small >= 'a' && small <= 'z';
    if (used + 1 < sizeof *parts &&
        (is_letter || letter >= 0x80 || (letter >= '0' && letter <= '9')))
      parts[part][used] = (char)(is_letter ? small : letter);
  }
  const char *word = parts[0];
  bool is_logarithm = false;
  for (size_t i = 0; i < sizeof logarithms / sizeof *logarithms; i++) {
    if (strncmp(word, logarithms[i], strlen(logarithms[i])) == 0)
      word += strlen(logarithms[i]);
    is_logarithm |= word > parts[0] || strstr(parts[1], logarithms[i]);
  }
  for (int i = 0; i <= RHO_NAME_MASS - RHO_NAME_M; i++)
    if (strcmp(word, words[i]) == 0)
      return is_logarithm ? RHO_LOGARITHMIC_NAME : (rho_mass_name)(RHO_NAME_M + i);
  return RHO_NO_MASS_NAME;
}

#endif
