#include "common/atom_names.h"

#include "common/elements.h"

static const char
    WATERS[] = "SOL WAT HOH TIP TIP3 TIP4 TIP5 TP3 TP4 TP5 T3P T4P T4E SPC SPCE OPC SWM4 H2O DOD",
    /* In these, every name starts with a one-letter element. */
    BIOMOLECULES[] =
        "ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL HID HIE "
        "HIP HSD HSE HSP HISA HISB HISD HISE HISH LYSH LYN CYX CYM CYSH CYS2 ASH ASPH GLH GLUH "
        "ARGN "
        "MSE SEC HYP ACE NME A C G U T DA DC DG DT ADE CYT GUA THY URA HEM HEME HEC ATP ADP GTP "
        "GDP",
    /* Symbols that start with a light element's, but are seldom names of its atoms. */
    NEVER_LIGHT[] = "CL FE SI SE CU NI PT PD",
    /* Symbols that are as often a light atom's name, with its place in the molecule. */
    EITHER[] = "CA NA CO CR CD CS SN SR HG PB",
    /* Those that mostly are such names, in any case. */
    MOSTLY_LIGHT[] = "HO HS OS OG NH NO CM CN CF SG";

static rho_element_guess sure(const char *symbol) {
  return (rho_element_guess){rho_text_of(symbol)};
}

static bool is_letter(char letter) {
  return (letter | 0x20) >= 'a' && (letter | 0x20) <= 'z';
}

/* The first run of them: "1HB2" has "HB". */
static rho_text letters_of(rho_text name) {
  while (name.length > 0 && rho_is_digit(*name.start))
    name = rho_from(name, 1);
  int64_t length = 0;
  while (length < name.length && is_letter(name.start[length]))
    length++;
  return rho_slice(name, 0, length);
}

/* AMBER puts an N or a C before the residues at the ends of a chain. */
static bool is_biomolecule(rho_text residue) {
  return rho_is_one_of(residue, BIOMOLECULES) ||
         (residue.length == 4 && strchr("NC", *residue.start) &&
          rho_is_one_of(rho_from(residue, 1), BIOMOLECULES));
}

/* An ion has a charge in its name, or is a residue by itself. */
static bool is_ion(rho_text name, rho_text letters, rho_text residue) {
  const rho_text own = letters_of(residue);
  return name.start[name.length - 1] == '+' || name.start[name.length - 1] == '-' ||
         rho_is_one_of(own, "ION IONS") ||
         (rho_are_alike(own, letters) &&
          !rho_is_one_of(residue, "CO2 CO3 NO NO2 NO3 NH2 NH3 NH4 PO3 PO4"));
}

static rho_element_guess ion_named(rho_text letters) {
  static const char *const of_charmm[][2] = {
      {"SOD", "Na"}, {"CLA", "Cl"}, {"POT", "K"},  {"CAL", "Ca"}, {"CES", "Cs"},
      {"LIT", "Li"}, {"RUB", "Rb"}, {"BAR", "Ba"}, {"CAD", "Cd"}, {"IOD", "I"}};
  for (size_t i = 0; i < sizeof of_charmm / sizeof *of_charmm; i++)
    if (rho_is_word(letters, of_charmm[i][0]))
      return sure(of_charmm[i][1]);
  /* W alone is a bead of coarse water, not tungsten. */
  const bool is_element = !rho_is_word(letters, "W") && !isnan(rho_mass_of_element(letters));
  return (rho_element_guess){rho_slice(letters, 0, is_element ? letters.length : 0)};
}

/* Extra charges of water and lone pairs, and GROMACS's dummies, which stand for hydrogens' mass. */
static bool is_virtual_site(rho_text letters, rho_text residue) {
  if (!strchr("MLEDO", *letters.start))
    return false;
  return rho_is_one_of(letters, "MW EP EPW LP DUM") ||
         (rho_is_one_of(letters, "M OM") && rho_is_one_of(residue, WATERS)) ||
         (rho_is_one_of(rho_slice(letters, 0, 2), "MN MC") && is_biomolecule(residue));
}

/* Of a name that starts with a symbol of two letters, whose first is a light element's. */
static rho_element_guess choose(rho_text two, rho_text residue, rho_name_hint hint) {
  const rho_text one = rho_slice(two, 0, 1);
  const bool is_written_as_symbol = two.start[0] < 'a' && two.start[1] >= 'a';
  if (rho_is_one_of(two, "FE SE") || (!is_biomolecule(residue) && rho_is_one_of(two, NEVER_LIGHT)))
    return (rho_element_guess){two};
  if (is_biomolecule(residue) || rho_is_one_of(residue, WATERS))
    return (rho_element_guess){one};
  if (is_written_as_symbol && (hint == RHO_TWO_LETTERS || !rho_is_one_of(two, MOSTLY_LIGHT)))
    return (rho_element_guess){two, hint != RHO_TWO_LETTERS}; /* Ca may be an alpha carbon. */
  if (hint == RHO_TWO_LETTERS && !rho_is_one_of(two, MOSTLY_LIGHT))
    return (rho_element_guess){two, !rho_is_one_of(two, "CO CR SN SR")};
  return (rho_element_guess){one, is_written_as_symbol || hint == RHO_TWO_LETTERS ||
                                      rho_is_one_of(two, EITHER)};
}

rho_element_guess rho_guess_element(rho_text name, rho_text residue, rho_name_hint hint) {
  const rho_text letters = letters_of(name), one = rho_slice(letters, 0, 1),
                 two = rho_slice(letters, 0, 2);
  if (letters.length == 0 || rho_is_word(letters, "X"))
    return sure("");
  if (is_ion(name, letters, residue) && ion_named(letters).symbol.length > 0)
    return ion_named(letters);
  if (is_virtual_site(letters, residue))
    return sure("X");
  const bool is_light = strchr("HCNOSPF", *one.start & ~0x20);
  if (letters.length == 2 && letters.start == name.start && !isnan(rho_mass_of_element(two)))
    return is_light ? choose(two, residue, hint) : (rho_element_guess){two};
  if (is_light) /* CLA in a ligand may be a chlorine, or a carbon. */
    return (rho_element_guess){one, rho_is_one_of(two, "CL SI FE")};
  const bool is_single = letters.length == 1 && !isnan(rho_mass_of_element(one)) &&
                         (hint != RHO_NO_HINT || rho_is_one_of(one, "B I K"));
  if (is_single && !(rho_is_word(one, "W") && rho_is_word(residue, "W")))
    return (rho_element_guess){one};
  /* A neutron structure's deuterium is named like a hydrogen. */
  const bool is_deuterium =
      *one.start == 'D' && (rho_is_word(residue, "DOD") || is_biomolecule(residue));
  return (rho_element_guess){rho_slice(one, 0, is_deuterium), is_deuterium};
}
