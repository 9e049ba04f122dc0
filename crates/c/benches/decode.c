// Decodes an archive again and again, for `cargo xtask bench-all --only c`, and prints the best
// time in nanoseconds. Usage: decode ARCHIVE ORIGINAL REPEATS

#include <time.h>

#include "../tests/check.h"

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (int64_t)time.tv_sec * 1000000000 + time.tv_nsec;
}

int main(int argc, char **argv) {
  CHECK(argc == 4);
  const buffer archive = load(argv[1]), original = load(argv[2]);
  char *out = malloc(original.size);
  lzkit_decompressor *decompressor;
  OK(lzkit_decompressor_new(&decompressor));
  int64_t best = INT64_MAX;
  size_t size = 0;
  for (int repeats = atoi(argv[3]); repeats > 0; repeats--) {
    const int64_t start = now();
    OK(lzkit_decompress(decompressor, archive.data, archive.size, out, original.size, &size));
    const int64_t time = now() - start;
    if (time < best) best = time;
  }
  CHECK(equal(out, size, original));
  printf("%lld\n", (long long)best);
  lzkit_decompressor_free(decompressor);
  free(out);
  return 0;
}
