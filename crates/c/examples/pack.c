// Compresses standard input to standard output. Usage: pack [PRESET]

#include <lzkit.h>
#include <stdio.h>
#include <stdlib.h>

// Writes what a call has lent, or says why it failed.
static int put(lzkit_status status, const lzkit_bytes *output) {
  if (status != LZKIT_OK) {
    fprintf(stderr, "pack: %s\n", lzkit_last_error());
    return 0;
  }
  if (output && (fwrite(output->data, 1, output->size, stdout) != output->size || fflush(stdout))) {
    perror("pack: cannot write");
    return 0;
  }
  return 1;
}

static int pack(lzkit_compressor *compressor) {
  static char buffer[1 << 16];
  lzkit_bytes output;
  for (size_t size; (size = fread(buffer, 1, sizeof buffer, stdin)) > 0;) {
    lzkit_bytes input = {buffer, size};
    while (input.size > 0) {
      if (!put(lzkit_compress_stream(compressor, &input, &output), &output)) return 0;
    }
  }
  if (ferror(stdin)) {
    perror("pack: cannot read");
    return 0;
  }
  return put(lzkit_compress_end(compressor, &output), &output);
}

int main(int argc, char **argv) {
  const uint64_t preset = argc > 1 ? strtoull(argv[1], NULL, 10) : 5;
  lzkit_compressor *compressor;
  const int is_done = put(lzkit_compressor_new(&compressor), NULL) &&
                      put(lzkit_compressor_set(compressor, LZKIT_PRESET, preset), NULL) &&
                      pack(compressor);
  lzkit_compressor_free(compressor);
  return is_done ? EXIT_SUCCESS : EXIT_FAILURE;
}
