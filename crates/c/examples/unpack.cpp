// Writes an archive's original, or a range of it, to standard output. The decode-only library is
// enough. Usage: unpack ARCHIVE [OFFSET SIZE]

#include <lzkit.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T *)>;

void check(lzkit_status status) {
  if (status != LZKIT_OK) throw std::runtime_error(lzkit_last_error());
}

void print(const void *data, size_t size) {
  std::cout.write(static_cast<const char *>(data), static_cast<std::streamsize>(size));
  if (!std::cout.flush()) throw std::runtime_error("cannot write");
}

void print_all(std::istream &file) {
  lzkit_decompressor *made;
  check(lzkit_decompressor_new(&made));
  const Owned<lzkit_decompressor> decompressor(made, lzkit_decompressor_free);
  check(lzkit_decompressor_set(decompressor.get(), LZKIT_MAX_MEMORY, 1 << 30));

  std::vector<char> buffer(1 << 16);
  while (file.read(buffer.data(), static_cast<std::streamsize>(buffer.size())).gcount() > 0) {
    lzkit_bytes input{buffer.data(), static_cast<size_t>(file.gcount())}, output;
    while (input.size > 0) {
      check(lzkit_decompress_stream(decompressor.get(), &input, &output));
      print(output.data, output.size);
    }
  }
  if (file.bad()) throw std::runtime_error("cannot read");
  check(lzkit_decompress_end(decompressor.get()));
}

int read_at(void *user, uint64_t offset, void *buffer, size_t size) noexcept {
  auto &file = static_cast<std::istream *>(user)->seekg(static_cast<std::streamoff>(offset));
  return file.read(static_cast<char *>(buffer), static_cast<std::streamsize>(size)) ? 0 : 1;
}

void print_range(std::istream &file, uint64_t file_size, uint64_t offset, size_t size) {
  lzkit_archive *opened;
  check(lzkit_archive_open(nullptr, read_at, &file, file_size, &opened));
  const Owned<lzkit_archive> archive(opened, lzkit_archive_free);

  std::vector<char> range(size);
  check(lzkit_archive_read(archive.get(), offset, range.data(), range.size(), &size));
  print(range.data(), size);
}

}  // namespace

int main(int argc, char **argv) try {
  if (argc != 2 && argc != 4) throw std::runtime_error("usage: unpack ARCHIVE [OFFSET SIZE]");
  std::ifstream file(argv[1], std::ios::binary);
  if (!file) throw std::runtime_error(std::string("cannot open ") + argv[1]);
  if (argc == 2) {
    print_all(file);
  } else {
    print_range(file, std::filesystem::file_size(argv[1]), std::stoull(argv[2]), std::stoul(argv[3]));
  }
} catch (const std::exception &error) {
  std::cerr << "unpack: " << error.what() << '\n';
  return 1;
}
