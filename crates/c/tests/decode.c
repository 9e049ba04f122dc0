// All that the decode-only library offers, on frozen archives.

#include <pthread.h>

#include "check.h"

#define FIXTURES "decode/tests/fixtures/0.1.1/"

static buffer original;

static lzkit_status step(void *context, lzkit_bytes *input, lzkit_bytes *output) {
  return lzkit_decompress_stream(context, input, output);
}

static int read_at(void *user, uint64_t offset, void *to, size_t size) {
  const buffer *from = user;
  if (!from->data) return 42;
  CHECK(offset + size <= from->size);
  memcpy(to, from->data + offset, size);
  return 0;
}

// Each of these three decodes all of `archive`, and checks the bytes if it succeeds.

static lzkit_status whole(lzkit_decompressor *decompressor, buffer archive) {
  char *out = malloc(original.size);
  size_t size = 1;
  const lzkit_status status =
      lzkit_decompress(decompressor, archive.data, archive.size, out, original.size, &size);
  CHECK(status == LZKIT_OK ? equal(out, size, original) : size == 0);
  free(out);
  return status;
}

static lzkit_status streamed(lzkit_decompressor *decompressor, buffer archive) {
  buffer out = {0};
  lzkit_status status = feed(step, decompressor, archive, 7, &out);
  if (status == LZKIT_OK) {
    status = lzkit_decompress_end(decompressor);
  }
  CHECK(status != LZKIT_OK || equal(out.data, out.size, original));
  free(out.data);
  return status;
}

static lzkit_status ranged(lzkit_decompressor *decompressor, buffer archive) {
  lzkit_archive *opened;
  lzkit_status status = lzkit_archive_open(decompressor, read_at, &archive, archive.size, &opened);
  CHECK((status == LZKIT_OK) == (opened != NULL));
  char out[1000];
  for (size_t at = 0, size = sizeof out; status == LZKIT_OK && size == sizeof out; at += size) {
    status = lzkit_archive_read(opened, at, out, sizeof out, &size);
    CHECK(memcmp(out, original.data + at, size) == 0);
  }
  lzkit_archive_free(opened);
  return status;
}

static void expect(lzkit_decompressor *decompressor, buffer archive, lzkit_status status,
                   const char *words) {
  lzkit_status (*const ways[])(lzkit_decompressor *, buffer) = {whole, streamed, ranged};
  for (size_t way = 0; way < 3; way++) {
    CHECK(ways[way](decompressor, archive) == status && strstr(lzkit_last_error(), words));
  }
  // A stream that failed before its end stays failed until then.
  CHECK(lzkit_decompress_end(decompressor) != LZKIT_OK);
}

static void failures_are_named(buffer archive) {
  lzkit_decompressor *decompressor;
  OK(lzkit_decompressor_new(&decompressor));
  expect(decompressor, archive, LZKIT_OK, "");
  expect(decompressor, (buffer){0}, LZKIT_ERROR_NOT_AN_ARCHIVE, "empty");
  expect(decompressor, (buffer){"\x1f\x8b gzip", 7}, LZKIT_ERROR_NOT_AN_ARCHIVE, "gzip");
  expect(decompressor, (buffer){"\x89LZK\x63\x02", 6}, LZKIT_ERROR_UNSUPPORTED, "version 99");
  expect(decompressor, (buffer){archive.data, archive.size - 1}, LZKIT_ERROR_TRUNCATED, "truncated");
  archive.data[archive.size / 2] ^= 1;
  expect(decompressor, archive, LZKIT_ERROR_DAMAGED, "checksum");
  archive.data[archive.size / 2] ^= 1;

  OK(lzkit_decompressor_set(decompressor, LZKIT_MAX_OUTPUT, original.size - 1));
  expect(decompressor, archive, LZKIT_ERROR_OUTPUT_LIMIT, "limit of");
  OK(lzkit_decompressor_set(decompressor, LZKIT_MAX_OUTPUT, original.size));
  expect(decompressor, archive, LZKIT_OK, "");
  OK(lzkit_decompressor_set(decompressor, LZKIT_MAX_MEMORY, 100));
  FAILS(ranged(decompressor, archive), MEMORY_LIMIT, "the cap is 100");
  FAILS(streamed(decompressor, archive), MEMORY_LIMIT, "the cap is 100");
  FAILS(streamed(decompressor, archive), ARGUMENT, "after an error");
  FAILS(lzkit_decompressor_set(decompressor, LZKIT_MAX_MEMORY, 1), ARGUMENT, "within a stream");
  FAILS(lzkit_decompress_end(decompressor), ARGUMENT, "after an error");
  FAILS(lzkit_decompressor_set(decompressor, LZKIT_PRESET, 1), OPTION, "no option 1");
  lzkit_decompressor_free(decompressor);
}

static void dictionaries_are_shared(void) {
  buffer file = load(FIXTURES "trained.dictionary"), archive = load(FIXTURES "trained-9-512.lzk");
  lzkit_decompressor *decompressor;
  lzkit_dictionary *dictionary;
  OK(lzkit_decompressor_new(&decompressor));
  FAILS(lzkit_dictionary_new(file.data, file.size - 1, &dictionary), DICTIONARY, "damaged");
  CHECK(dictionary == NULL);
  OK(lzkit_dictionary_new(file.data, file.size, &dictionary));
  const lzkit_bytes bytes = lzkit_dictionary_bytes(dictionary);
  CHECK(equal(bytes.data, bytes.size, file));
  char id[17];
  snprintf(id, sizeof id, "%016llx", (unsigned long long)lzkit_dictionary_id(dictionary));
  OK(lzkit_decompressor_set_dictionary(decompressor, dictionary));
  lzkit_dictionary_free(dictionary);
  free(file.data);
  expect(decompressor, archive, LZKIT_OK, "");
  OK(lzkit_decompressor_set_dictionary(decompressor, NULL));
  expect(decompressor, archive, LZKIT_ERROR_DICTIONARY, id);
  lzkit_decompressor_free(decompressor);
  free(archive.data);
}

static void wrong_arguments_are_refused(buffer archive) {
  char out[10];
  size_t size;
  uint64_t decoded_size;
  lzkit_bytes bytes = {NULL, 1};
  lzkit_archive *opened;
  OK(lzkit_decoded_size(archive.data, archive.size, &decoded_size));
  CHECK(decoded_size == original.size);
  FAILS(lzkit_decoded_size(NULL, 1, &decoded_size), ARGUMENT, "input is NULL");
  FAILS(lzkit_decoded_size(archive.data, SIZE_MAX, &decoded_size), ARGUMENT, "length");
  FAILS(lzkit_decompress(NULL, archive.data, archive.size, out, 10, &size), BUFFER_TOO_SMALL, "has 10");
  FAILS(lzkit_decompress(NULL, archive.data, archive.size, NULL, 0, &size), BUFFER_TOO_SMALL, "has 0");
  FAILS(lzkit_decompress(NULL, archive.data, archive.size, NULL, 1, &size), ARGUMENT, "out is NULL");
  FAILS(lzkit_decompress(NULL, archive.data, archive.size, out, 10, NULL), ARGUMENT, "out_size");
  FAILS(lzkit_decompress(NULL, archive.data, 9, archive.data + 8, 9, &size), ARGUMENT, "overlaps");
  FAILS(lzkit_decompressor_new(NULL), ARGUMENT, "NULL");
  FAILS(lzkit_decompressor_set(NULL, LZKIT_MAX_OUTPUT, 1), ARGUMENT, "NULL");
  FAILS(lzkit_decompress_stream(NULL, NULL, &bytes), ARGUMENT, "NULL");
  FAILS(lzkit_decompress_end(NULL), ARGUMENT, "NULL");
  FAILS(lzkit_archive_open(NULL, NULL, NULL, 9, &opened), ARGUMENT, "read is NULL");
  FAILS(lzkit_archive_read(NULL, 0, out, 1, &size), ARGUMENT, "archive is NULL");
  CHECK(lzkit_archive_size(NULL) == 0 && lzkit_dictionary_bytes(NULL).size == 0);
  lzkit_decompressor_free(NULL);
  lzkit_dictionary_free(NULL);

  buffer source = archive;
  OK(lzkit_archive_open(NULL, read_at, &source, source.size, &opened));
  FAILS(lzkit_archive_read(opened, UINT64_MAX, out, 1, &size), ARGUMENT, "beyond the end");
  source.data = NULL;
  FAILS(lzkit_archive_read(opened, 0, out, 1, &size), IO, "returned 42");
  source = archive;
  OK(lzkit_archive_read(opened, original.size - 3, out, sizeof out, &size));
  CHECK(size == 3);
  lzkit_archive_free(opened);
}

static void *read_everywhere(void *archive) {
  CHECK(*lzkit_last_error() == '\0');
  char out[300];
  for (size_t at = 0, size; at < original.size; at += 101) {
    OK(lzkit_archive_read(archive, at, out, sizeof out, &size));
    CHECK(size > 0 && memcmp(out, original.data + at, size) == 0);
  }
  return NULL;
}

static void threads_share_an_archive_but_not_their_errors(buffer archive) {
  lzkit_archive *opened;
  pthread_t threads[4];
  OK(lzkit_archive_open_memory(NULL, archive.data, archive.size, &opened));
  CHECK(lzkit_archive_size(opened) == original.size && *lzkit_last_error() != '\0');
  for (int at = 0; at < 4; at++) CHECK(pthread_create(&threads[at], NULL, read_everywhere, opened) == 0);
  for (int at = 0; at < 4; at++) CHECK(pthread_join(threads[at], NULL) == 0);
  lzkit_archive_free(opened);
}

int main(void) {
  CHECK(strcmp(lzkit_version(), LZKIT_VERSION) == 0);
  for (lzkit_status status = LZKIT_OK; status <= LZKIT_ERROR_INTERNAL; status++) {
    CHECK(strcmp(lzkit_status_message(status), lzkit_status_message(-1)) != 0);
  }
  original = load(FIXTURES "original");
  const buffer archive = load(FIXTURES "seekable-9-256.lzk");
  OK(whole(NULL, archive));
  failures_are_named(archive);
  dictionaries_are_shared();
  wrong_arguments_are_refused(archive);
  threads_share_an_archive_but_not_their_errors(archive);
  free(archive.data);
  free(original.data);
  return 0;
}
