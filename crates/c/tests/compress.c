// Compressing, whole and as a stream.

#include "check.h"

static buffer text;
static char archive[100000];
static size_t archive_size;

static lzkit_status step(void *context, lzkit_bytes *input, lzkit_bytes *output) {
  return lzkit_compress_stream(context, input, output);
}

static lzkit_compressor *with(lzkit_option option, uint64_t value) {
  lzkit_compressor *compressor;
  OK(lzkit_compressor_new(&compressor));
  OK(lzkit_compressor_set(compressor, option, value));
  return compressor;
}

static lzkit_status pack(lzkit_compressor *compressor, buffer input) {
  size_t bound;
  const lzkit_status status = lzkit_compress_bound(compressor, input.size, &bound);
  CHECK(bound <= sizeof archive);
  if (status != LZKIT_OK) return status;
  return lzkit_compress(compressor, input.data, input.size, archive, bound, &archive_size);
}

static void decodes_to(lzkit_decompressor *decompressor, const char *data, size_t size, buffer expected) {
  static char out[100000];
  OK(lzkit_decompress(decompressor, data, size, out, sizeof out, &size));
  CHECK(equal(out, size, expected));
}

static void round_trips(lzkit_compressor *compressor, buffer input) {
  OK(pack(compressor, input));
  decodes_to(NULL, archive, archive_size, input);
  buffer streamed = {0};
  lzkit_bytes rest;
  OK(feed(step, compressor, input, 1000, &streamed));
  OK(lzkit_compress_end(compressor, &rest));
  append(&streamed, rest);
  decodes_to(NULL, streamed.data, streamed.size, input);
  free(streamed.data);
}

static void every_option_round_trips_and_changes_the_archive(void) {
  OK(pack(NULL, text));
  buffer usual = {0};
  append(&usual, (lzkit_bytes){archive, archive_size});
  const struct {
    lzkit_option option;
    uint64_t value;
  } cases[] = {
      {LZKIT_PRESET, 9},
      {LZKIT_LEVEL_MILLIONTHS, 900000},
      {LZKIT_MAX_DECODE_NS, 1000000},
      {LZKIT_MIN_DECODE_SPEED, 100000000},
      {LZKIT_MAX_SIZE, usual.size - 1},
      {LZKIT_MAX_CHAIN, 4},
      {LZKIT_READ_SPEED, 1000000},
      {LZKIT_EFFORT, 1},
      {LZKIT_LONG, 1},
      {LZKIT_SEEKABLE, 1},
      {LZKIT_BLOCK_SIZE, 1500},
      {LZKIT_CHECKSUMS, 0},
  };
  for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
    lzkit_compressor *compressor = with(cases[at].option, cases[at].value);
    round_trips(compressor, text);
    CHECK(!equal(archive, archive_size, usual));
    CHECK(cases[at].option != LZKIT_MAX_SIZE || archive_size < usual.size);
    round_trips(compressor, (buffer){0});
    lzkit_compressor_free(compressor);
  }

  lzkit_compressor *compressor = with(LZKIT_THREADS, 1);
  OK(pack(compressor, text));
  CHECK(equal(archive, archive_size, usual));
  const buffer profile = load("cli/tests/fixtures/0.1.0/default.profile");
  OK(lzkit_compressor_set_profile(compressor, profile.data, profile.size));
  round_trips(compressor, text);
  CHECK(!equal(archive, archive_size, usual));
  OK(lzkit_compressor_set(compressor, LZKIT_FORMAT, LZKIT_FORMAT_LZ4));
  CHECK(pack(compressor, text) == LZKIT_OK && memcmp(archive, "\x04\x22\x4d\x18", 4) == 0);
  OK(lzkit_compressor_set(compressor, LZKIT_FORMAT, LZKIT_FORMAT_ZSTD));
  CHECK(pack(compressor, text) == LZKIT_OK && memcmp(archive, "\x28\xb5\x2f\xfd", 4) == 0);
  lzkit_compressor_free(compressor);
  free(profile.data);
  free(usual.data);
}

static void failures_are_named(void) {
  lzkit_compressor *compressor = with(LZKIT_PRESET, 10);
  lzkit_bytes input = {text.data, text.size}, output;
  FAILS(pack(compressor, text), OPTION, "no preset 10");
  FAILS(lzkit_compress_stream(compressor, &input, &output), OPTION, "no preset 10");
  FAILS(lzkit_compressor_set(compressor, LZKIT_PRESET, 256 + 5), OPTION, "cannot be 261");
  FAILS(lzkit_compressor_set(compressor, LZKIT_LONG, 2), OPTION, "cannot be 2");
  FAILS(lzkit_compressor_set(compressor, LZKIT_MAX_OUTPUT, 1), OPTION, "no option");
  FAILS(lzkit_compressor_set_filter(compressor, "delta:0"), OPTION, "delta:N");
  FAILS(lzkit_compressor_set_filter(compressor, NULL), ARGUMENT, "filter is NULL");
  FAILS(lzkit_compressor_set_profile(compressor, "x", 1), OPTION, "profile");
  FAILS(lzkit_compress(NULL, text.data, text.size, archive, 9, &archive_size), BUFFER_TOO_SMALL, "has 9");
  FAILS(lzkit_compress_stream(compressor, NULL, &output), ARGUMENT, "input is NULL");
  FAILS(lzkit_compress_end(NULL, &output), ARGUMENT, "compressor is NULL");

  OK(lzkit_compressor_set(compressor, LZKIT_MAX_SIZE, 10));
  FAILS(pack(compressor, text), BUDGET, "smallest attainable");
  OK(lzkit_compress_stream(compressor, &input, &output));
  FAILS(lzkit_compressor_set(compressor, LZKIT_PRESET, 1), ARGUMENT, "within a stream");
  FAILS(lzkit_compress_flush(compressor, &output), OPTION, "flushed");
  FAILS(lzkit_compress_end(compressor, &output), ARGUMENT, "after an error");

  OK(lzkit_compressor_set(compressor, LZKIT_PRESET, 1));
  OK(lzkit_compressor_set_filter(compressor, "delta:4"));
  round_trips(compressor, text);
  OK(lzkit_compressor_set(compressor, LZKIT_FORMAT_VERSION, 1));
  FAILS(pack(compressor, text), OPTION, "filter");
  lzkit_compressor_free(compressor);
  compressor = with(LZKIT_MAX_MEMORY, 1000);
  FAILS(pack(compressor, text), MEMORY_LIMIT, "the cap is 1000");
  lzkit_compressor_free(compressor);
  lzkit_compressor_free(NULL);
}

static void a_flush_reaches_the_decoder(void) {
  lzkit_compressor *compressor = with(LZKIT_THREADS, 2);
  lzkit_decompressor *decompressor;
  OK(lzkit_decompressor_new(&decompressor));
  lzkit_bytes input = {text.data, text.size}, packed, block;
  OK(lzkit_compress_stream(compressor, &input, &packed));
  CHECK(input.size == 0 && packed.size == 0);
  OK(lzkit_compress_flush(compressor, &packed));
  OK(lzkit_decompress_stream(decompressor, &packed, &block));
  CHECK(equal(block.data, block.size, text));
  FAILS(lzkit_decompress_end(decompressor), TRUNCATED, "truncated");
  OK(lzkit_compress_abandon(compressor));
  round_trips(compressor, text);
  OK(lzkit_compress_flush(compressor, &packed));
  lzkit_compressor_free(compressor);
  lzkit_decompressor_free(decompressor);
}

static void a_trained_dictionary_shrinks_a_record(void) {
  char records[100][64];
  lzkit_bytes samples[100];
  for (int id = 0; id < 100; id++) {
    snprintf(records[id], 64, "{\"id\":%d,\"status\":\"delivered\",\"carrier\":\"post\"}", id);
    samples[id] = (lzkit_bytes){records[id], strlen(records[id])};
  }
  lzkit_dictionary *dictionary;
  FAILS(lzkit_dictionary_train(NULL, 0, 4096, &dictionary), DICTIONARY, "too few samples");
  FAILS(lzkit_dictionary_train(samples, 99, 1, &dictionary), OPTION, "dictionary size");
  OK(lzkit_dictionary_train(samples, 99, 4096, &dictionary));

  const buffer record = {records[99], samples[99].size};
  lzkit_compressor *compressor = with(LZKIT_PRESET, 9);
  lzkit_decompressor *decompressor;
  OK(lzkit_decompressor_new(&decompressor));
  OK(lzkit_decompressor_set_dictionary(decompressor, dictionary));
  OK(lzkit_compressor_set_dictionary(compressor, dictionary));
  lzkit_dictionary_free(dictionary);
  OK(pack(compressor, record));
  decodes_to(decompressor, archive, archive_size, record);
  const size_t with_dictionary = archive_size;
  OK(lzkit_compressor_set_dictionary(compressor, NULL));
  round_trips(compressor, record);
  CHECK(with_dictionary < archive_size);
  lzkit_compressor_free(compressor);
  lzkit_decompressor_free(decompressor);
}

int main(void) {
  text = load("c/LICENSE-APACHE");
  every_option_round_trips_and_changes_the_archive();
  failures_are_named();
  a_flush_reaches_the_decoder();
  a_trained_dictionary_shrinks_a_record();
  free(text.data);
  return 0;
}
