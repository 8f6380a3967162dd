/* libFuzzer's target for the parser that RHO_FUZZ_FORMAT names. Its input is the file itself. */
#include "common/format.h"
#include "common/frame.h"
#include "hdf5_listing.h"
#include "rho/atoms.h"
#include "rho/selection.h"

#include <stdlib.h>
#include <zlib.h>

static const rho_format *format;
static volatile unsigned char checksum;

int LLVMFuzzerInitialize(int *count, char ***arguments) {
  (void)count, (void)arguments;
  const rho_format *const formats[] = {
      &rho_hdf5_format,  &rho_generic_io_format, &rho_npy_format, &rho_gadget_format,
      &rho_tipsy_format, &rho_lammps_format,     &rho_xyz_format, &rho_gro_format,
      &rho_pdb_format,   &rho_xtc_format,        &rho_dcd_format, &rho_lammps_data_format,
      &rho_table_format};
  const char *name = getenv("RHO_FUZZ_FORMAT");
  for (size_t i = 0; name && i < sizeof formats / sizeof *formats; i++)
    format = strcmp(formats[i]->name, name) == 0 ? formats[i] : format;
  if (!format)
    abort();
  return 0;
}

/* Lets ASan see that every value exists. */
static void touch(const rho_frame *frame) {
  for (int type = 0; type < frame->type_count; type++)
    for (int array = 0; array < frame->array_count; array++) {
      const rho_column *column = &frame->types[type].columns[array];
      const int64_t count = frame->types[type].count * column->components;
      if (count > 0)
        checksum ^=
            ((const unsigned char *)column->values)[count * rho_size_of(column->number) - 1];
      const rho_text *texts = column->values;
      for (int64_t i = 0; i < count && column->number == RHO_TEXT; i++)
        checksum ^= texts[i].length > 0 ? texts[i].start[texts[i].length - 1] : 0;
    }
}

static void require_message(const rho_snapshot *snapshot, rho_status status) {
  if ((status != RHO_OK) != (*rho_snapshot_error(snapshot) != '\0'))
    abort();
}

static void read_selection(rho_snapshot *snapshot, const rho_read_options *options,
                           size_t variant) {
  rho_selection *selection = rho_selection_create();
  if (!selection)
    abort();
  if (variant & 1)
    rho_selection_set_region(selection, (double[6]){-1, 3, 0, 9, 0.5, 1e30});
  rho_selection_set_fraction(selection, variant & 2 ? 0.5 : 1);
  rho_selection_take_cells(selection);
  rho_selection_set_limit(selection, variant & 4 ? 2 : 0);
  rho_frame frame;
  require_message(snapshot,
                  rho_snapshot_read_selection(snapshot, options, selection, &(double){0}, &frame));
  touch(&frame);
  rho_frame_free(&frame);
  rho_stream *stream;
  const rho_stream_arrays arrays = {variant & 8 ? "Mass" : NULL};
  require_message(snapshot, rho_snapshot_stream(snapshot, options, selection, &arrays, &stream));
  for (int block = 0; stream && block < stream->block_count; block++) {
    const int64_t rows = stream->blocks[block].rows;
    const rho_stream_request request = {block, {rows / 3, rows - rows / 4}, true, 1};
    stream->read(stream->user, &request, &(rho_stream_part){0});
  }
  rho_snapshot_stream_free(stream);
  rho_selection_free(selection);
}

static rho_status choose_atoms(rho_snapshot *snapshot, size_t variant) {
  static const char *const words[] = {"all", "not (water or name H*)", "type 1 2", "element C O H",
                                      ""};
  return rho_snapshot_choose_atoms(
      snapshot, &(rho_atom_options){NULL, words[variant % 5], variant % 2 ? "all" : "",
                                    variant % 3 ? 0 : 2, (double[]){1, 2}});
}

static void read_file(const char *path, size_t variant) {
  static const char *const columns[] = {"m", "x", "y", "z"};
  const rho_table_options table = {variant % 4 == 1 ? 4 : 0, columns, variant % 8 == 2,
                                   variant % 8 == 3, columns};
  rho_snapshot *snapshot;
  rho_status status = rho_snapshot_open_as(format, path, &table, &snapshot);
  require_message(snapshot, status);
  if (status == RHO_OK && format->is_sequential && format != &rho_table_format && variant % 5 == 0)
    require_message(snapshot, status = choose_atoms(snapshot, variant / 5));
  const int64_t steps = status == RHO_OK ? rho_snapshot_contents(snapshot)->step_count : 0;
  for (int64_t step = 0; step < steps; step += 1 + steps / 4) {
    const int parts = 1 + (int)(variant % 3);
    const rho_read_options options = {step, (int)(variant / 3 % (size_t)parts), parts,
                                      .threads = 1};
    rho_frame frame;
    require_message(snapshot, rho_snapshot_read(snapshot, &options, &frame));
    touch(&frame);
    rho_frame_free(&frame);
    read_selection(snapshot, &options, variant / 7);
  }
  rho_snapshot_free(snapshot);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  const char *path = "input";
#ifdef RHO_USE_HDF5
  /* The bytes of an HDF5 file are its library's to parse, and what they hold is Rho's. */
  if (format == &rho_hdf5_format) {
    write_listed_hdf5((rho_text){(const char *)bytes, (int64_t)size}, path);
    rho_snapshot_format(path);
    read_file(path, size);
    return 0;
  }
#endif
  /* Mutations of a compressed file would seldom get past zlib. */
  gzFile file = gzopen(path, format->is_sequential && size % 5 == 0 ? "wb1" : "wbT");
  if (!file || gzfwrite(bytes, 1, size, file) != size || gzclose(file) != Z_OK)
    abort();
  if (!memmem(bytes, size, "\x89HDF", 4))
    rho_snapshot_format(path);
  read_file(path, size);
  return 0;
}
