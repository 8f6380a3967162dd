#include "formats/foreign.h"

#include "common/text.h"

enum { ANYWHERE = -1, SEARCHED = 1 << 16 };

#define BYTES(text)                                                                                \
  { text, sizeof(text) - 1 }

/* A text signature that is found anywhere starts a line, or is too odd to be chance. */
static const struct {
  rho_text signature;
  int offset;
  const char *name;
} SIGNATURES[] = {
    {BYTES("\x89HDF"), 0, "an HDF5 file with neither Gadget's Header nor its groups PartType"},
    {BYTES("\0\0\x07\xc9"), 0, "a TRR trajectory"},
    {BYTES("VERSION "), 8, "a GROMACS run input (TPR)"},
    {BYTES("DUMPATOM"), 8, "a binary LAMMPS dump"},
    {BYTES("DUMPCUSTOM"), 8, "a binary LAMMPS dump"},
    {BYTES("\xdf\x65\xdf\x65\xdf\x65\xdf\x65"), 0, "a GSD trajectory"},
    {BYTES("- of Ulm"), 0, "an ASE trajectory"},
    {BYTES("CDF\x01"), 0, "a NetCDF file"},
    {BYTES("CDF\x02"), 0, "a NetCDF file"},
    {BYTES("CDF\x05"), 0, "a NetCDF file"},
    {BYTES("SIMPLE  ="), 0, "a FITS file"},
    {BYTES("#ASDF"), 0, "an ASDF file"},
    {BYTES("PAR1\x15"), 0, "a Parquet file"},
    {BYTES("LASF"), 0, "a LAS point cloud"},
    {BYTES("MATLAB "), 0, "a MATLAB file"},
    {BYTES("PK\x03\x04"), 0, "a zip archive, such as .npz or .xlsx"},
    {BYTES("ustar"), 257, "a tar archive"},
    {BYTES("1AY&SY"), 4, "compressed with bzip2"},
    {BYTES("\xfd\x37zXZ"), 0, "compressed with xz"},
    {BYTES("\x28\xb5\x2f\xfd"), 0, "compressed with Zstandard"},
    {BYTES("\x1f\x8b"), 0, "compressed with gzip twice"},
    {BYTES("version https://git-lfs"), 0, "a pointer of Git LFS, and not the file itself"},
    {BYTES("# vtk DataFile"), 0, "a VTK file"},
    {BYTES("<VTKFile "), ANYWHERE, "a VTK file"},
    {BYTES("<?xml"), 0, "an XML file"},
    {BYTES("\nend_header"), ANYWHERE, "a PLY file"},
    {BYTES("\n_atom_site"), ANYWHERE, "a CIF file"},
    {BYTES("\n_entry.id"), ANYWHERE, "a CIF file"},
    {BYTES("@<TRIPOS>"), ANYWHERE, "a MOL2 file"},
    {BYTES(" V2000"), ANYWHERE, "an SDF or MOL file"},
    {BYTES("!NATOM"), ANYWHERE, "a PSF topology"},
    {BYTES("%FLAG "), ANYWHERE, "an AMBER topology"},
    {BYTES("\nPOSITIONRED"), ANYWHERE, "a GROMOS trajectory"},
    {BYTES("\nDirect\n"), ANYWHERE, "a VASP structure"},
    {BYTES("\nDirect configuration="), ANYWHERE, "a VASP trajectory"}};

/* Its atoms have a number, a name, a position, a type and their bonds. A box may come first. */
static bool is_tinker(rho_text text) {
  rho_text words[6];
  int64_t number;
  double x, box[6];
  RHO_REQUIRE(rho_split_words(rho_take_line(&text), words, 1) > 0 &&
              rho_parse_integer(words[0], &number));
  rho_text line = rho_take_line(&text);
  if (rho_parse_reals(line, box, 6) == 6)
    line = rho_take_line(&text);
  return rho_split_words(line, words, 6) >= 6 && rho_is_word(words[0], "1") &&
         !rho_parse_real(words[1], '.', &x) && rho_parse_real(words[4], '.', &x) &&
         rho_parse_integer(words[5], &number);
}

/* UTF-16 has zeros too, but has a mark, or no two of them together. */
static bool is_binary(rho_text text) {
  const bool has_mark = rho_starts_with(text, "\xff\xfe") || rho_starts_with(text, "\xfe\xff") ||
                        rho_starts_with(rho_from(text, 2), "\xfe\xff");
  return !has_mark && memmem(text.start, (size_t)rho_least(text.length, 1024), "\0\0", 2);
}

const char *rho_foreign_format(const rho_head *head) {
  const rho_text text = rho_slice(head->text, 0, SEARCHED);
  for (size_t i = 0; i < sizeof SIGNATURES / sizeof *SIGNATURES; i++) {
    const rho_text sought = SIGNATURES[i].signature,
                   within = SIGNATURES[i].offset == ANYWHERE
                                ? text
                                : rho_slice(text, SIGNATURES[i].offset, sought.length);
    if (memmem(within.start, (size_t)within.length, sought.start, (size_t)sought.length))
      return SIGNATURES[i].name;
  }
  return is_tinker(text) ? "a Tinker XYZ file" : is_binary(text) ? "in some binary format" : NULL;
}
