#include "formats/hdf5_filters.h"

#include <stdio.h>
#include <string.h>

#ifdef RHO_USE_BLOSC
#include <blosc.h>
#endif
#ifdef RHO_USE_LIBLZF
#include <lzf.h>
#endif

/* As The HDF Group has registered them. */
enum { LZF = 32000, BLOSC = 32001 };

/* Returns the size of what it has unpacked, or 0. */
typedef size_t unpacker(const void *packed, size_t size, void *plain, size_t room);

/* The file says how large a chunk is, so none can expand beyond that. */
static inline size_t unpack_chunk(unpacker *unpack, size_t chunk_size, size_t size, size_t *room,
                                  void **buffer) {
  void *plain = chunk_size > 0 ? H5allocate_memory(chunk_size, false) : NULL;
  const size_t got = plain ? unpack(*buffer, size, plain, chunk_size) : 0;
  H5free_memory(got ? *buffer : plain);
  if (got) {
    *buffer = plain;
    *room = chunk_size;
  }
  return got;
}

/* Others in the process may write with it. It then declines each chunk, which is stored plainly. */
static inline void add_filter(H5Z_filter_t number, const char *name, H5Z_func_t filter) {
  if (H5Zfilter_avail(number) <= 0)
    H5Zregister(&(H5Z_class2_t){H5Z_CLASS_T_VERS, number, .encoder_present = 1,
                                .decoder_present = 1, .name = name, .filter = filter});
}

#ifdef RHO_USE_BLOSC
static size_t unpack_blosc(const void *packed, size_t size, void *plain, size_t room) {
  size_t needed;
  if (blosc_cbuffer_validate(packed, size, &needed) != 0 || needed > room)
    return 0;
  const int got = blosc_decompress_ctx(packed, plain, room, 1);
  return got > 0 ? (size_t)got : 0;
}

static size_t blosc_filter(unsigned flags, size_t count, const unsigned values[], size_t size,
                           size_t *room, void **buffer) {
  const size_t chunk_size = flags & H5Z_FLAG_REVERSE && count > 3 ? values[3] : 0;
  return unpack_chunk(unpack_blosc, chunk_size, size, room, buffer);
}
#endif

#ifdef RHO_USE_LIBLZF
static size_t unpack_lzf(const void *packed, size_t size, void *plain, size_t room) {
  return lzf_decompress(packed, (unsigned)size, plain, (unsigned)room);
}

static size_t lzf_filter(unsigned flags, size_t count, const unsigned values[], size_t size,
                         size_t *room, void **buffer) {
  const size_t chunk_size = flags & H5Z_FLAG_REVERSE && count > 2 ? values[2] : 0;
  return unpack_chunk(unpack_lzf, chunk_size, size, room, buffer);
}
#endif

void rho_register_hdf5_filters(void) {
#ifdef RHO_USE_BLOSC
  add_filter(BLOSC, "blosc", blosc_filter);
#endif
#ifdef RHO_USE_LIBLZF
  add_filter(LZF, "lzf", lzf_filter);
#endif
}

bool rho_lacks_hdf5_filter(hid_t creation, char name[RHO_FILTER_NAME_SIZE]) {
  static const struct {
    H5Z_filter_t number;
    const char *name;
  } known[] = {{4, "Szip"},    {307, "bzip2"},        {LZF, "LZF"},   {BLOSC, "Blosc"},
               {32004, "LZ4"}, {32008, "Bitshuffle"}, {32013, "ZFP"}, {32015, "Zstandard"},
               {32017, "SZ"},  {32026, "Blosc2"}};
  for (int i = 0; i < H5Pget_nfilters(creation); i++) {
    char own[48] = "";
    unsigned flags;
    const H5Z_filter_t number = H5Pget_filter2(creation, (unsigned)i, &flags, &(size_t){0}, NULL,
                                               sizeof own - 1, own, NULL);
    if (number < 0 || H5Zfilter_avail(number) > 0)
      continue;
    const char *usual = own;
    for (size_t k = 0; k < sizeof known / sizeof *known; k++)
      usual = known[k].number == number ? known[k].name : usual;
    snprintf(name, RHO_FILTER_NAME_SIZE, "%s (number %d)", usual, number);
    return true;
  }
  return false;
}
