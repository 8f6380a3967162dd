#include "hdf5_listing.h"

#include "common/text.h"

#include <hdf5.h>
#include <stdio.h>

enum { KIND, PLACE, NAME, TYPE, VALUES, FIELDS, FIELD_SIZE = 64, MOST_VALUES = 4096 };

static hid_t type_named(const char *name) {
  const char *names[] = {"f4", "F8", "i1", "u4", "i8", "u8", "s"};
  const hid_t types[] = {H5T_IEEE_F32LE, H5T_IEEE_F64BE, H5T_STD_I8LE, H5T_STD_U32LE,
                         H5T_STD_I64LE,  H5T_STD_U64LE,  H5T_C_S1};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    if (strcmp(name, names[i]) == 0)
      return H5Tcopy(types[i]);
  return H5Tcopy(H5T_IEEE_F64LE);
}

static void add_attribute(hid_t file, char fields[FIELDS][FIELD_SIZE], const double *values,
                          int count) {
  H5Gclose(H5Gcreate2(file, fields[PLACE], H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  const hid_t type = type_named(fields[TYPE]);
  const bool is_text = H5Tget_class(type) == H5T_STRING;
  if (is_text)
    H5Tset_size(type, strlen(fields[VALUES]) + 1);
  const hid_t space = H5Screate_simple(1, &(hsize_t){is_text ? 1 : (hsize_t)count}, NULL),
              attribute = H5Acreate_by_name(file, fields[PLACE], fields[NAME], type, space,
                                            H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  H5Awrite(attribute, is_text ? type : H5T_NATIVE_DOUBLE,
           is_text ? (const void *)fields[VALUES] : values);
  H5Aclose(attribute);
  H5Sclose(space);
  H5Tclose(type);
}

static void add_dataset(hid_t file, char fields[FIELDS][FIELD_SIZE], const double *sides,
                        int rank) {
  static double values[MOST_VALUES];
  hsize_t sizes[FIELD_SIZE];
  double count = 1;
  for (int i = 0; i < rank; i++) {
    sizes[i] = (hsize_t)fmin(fmax(sides[i], 0), 0x1p40);
    count *= (double)sizes[i];
  }
  for (int i = 0; i < count && i < MOST_VALUES; i++)
    values[i] = i % 7;
  const hid_t type = type_named(fields[TYPE]), space = H5Screate_simple(rank, sizes, NULL),
              links = H5Pcreate(H5P_LINK_CREATE), layout = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  if (fields[NAME][0] == 'z' && count <= MOST_VALUES && H5Pset_chunk(layout, rank, sizes) >= 0)
    H5Pset_deflate(layout, 1);
  const hid_t dataset = H5Dcreate2(file, fields[PLACE], type, space, links, layout, H5P_DEFAULT);
  if (fields[NAME][0] != 'e' && count <= MOST_VALUES)
    H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
  H5Dclose(dataset);
  H5Pclose(layout);
  H5Pclose(links);
  H5Sclose(space);
  H5Tclose(type);
}

void write_listed_hdf5(rho_text listing, const char *path) {
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  while (listing.length > 0) {
    char fields[FIELDS][FIELD_SIZE] = {0};
    const rho_text line = rho_take_line(&listing);
    for (int64_t i = 0, field = 0, length = 0; i < line.length && field < FIELDS; i++)
      if (line.start[i] == '|')
        field++, length = 0;
      else if (length < FIELD_SIZE - 1)
        fields[field][length++] = line.start[i];
    double values[FIELD_SIZE];
    const int count =
        (int)rho_most(rho_parse_reals(rho_text_of(fields[VALUES]), values, FIELD_SIZE), 0);
    if (fields[KIND][0] == 'A')
      add_attribute(file, fields, values, count);
    else if (count <= 3)
      add_dataset(file, fields, values, count);
  }
  H5Fclose(file);
}
