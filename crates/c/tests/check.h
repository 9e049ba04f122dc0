// What the tests in C share.

#include <lzkit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void require(int holds, const char *what, int line) {
  if (holds) return;
  fprintf(stderr, "line %d: %s; the last error is: %s\n", line, what, lzkit_last_error());
  abort();
}

#define CHECK(condition) require(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == LZKIT_OK)
#define FAILS(call, error, words) \
  CHECK((call) == LZKIT_ERROR_##error && strstr(lzkit_last_error(), words))

// Always exactly as long as its bytes, so that the sanitizer sees a copy past the end.
typedef struct {
  char *data;
  size_t size;
} buffer;

static inline void append(buffer *to, lzkit_bytes bytes) {
  if (bytes.size == 0) return;
  char *grown = realloc(to->data, to->size + bytes.size);
  if (!grown) abort();
  memcpy(grown + to->size, bytes.data, bytes.size);
  to->data = grown;
  to->size += bytes.size;
}

static inline int equal(const void *data, size_t size, buffer expected) {
  return size == expected.size && (size == 0 || memcmp(data, expected.data, size) == 0);
}

static inline buffer load(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) abort();
  buffer bytes = {0};
  char piece[4096];
  for (size_t size; (size = fread(piece, 1, sizeof piece, file)) > 0;) {
    append(&bytes, (lzkit_bytes){piece, size});
  }
  fclose(file);
  return bytes;
}

typedef lzkit_status step_fn(void *context, lzkit_bytes *input, lzkit_bytes *output);

// Feeds `from` to a stream in pieces, and collects its output.
static inline lzkit_status feed(step_fn *step, void *context, buffer from, size_t piece, buffer *to) {
  for (size_t at = 0; at < from.size; at += piece) {
    lzkit_bytes input = {from.data + at, piece < from.size - at ? piece : from.size - at}, output;
    while (input.size > 0) {
      const lzkit_status status = step(context, &input, &output);
      if (status != LZKIT_OK) return status;
      append(to, output);
    }
  }
  return LZKIT_OK;
}
