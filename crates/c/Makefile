# Builds and installs the C library, on Linux and the BSDs. README.md lists the variables.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
CARGO_TARGET_DIR ?= ../../target
BUILT ?= $(CARGO_TARGET_DIR)/library

VERSION := $(shell sed -n 's/.*define LZKIT_VERSION "\(.*\)"/\1/p' include/lzkit.h)
ifeq ($(DECODE_ONLY),1)
NAME := lzkit-decode
FEATURES := --no-default-features
else
NAME := lzkit
FEATURES :=
endif
LIB = $(DESTDIR)$(LIBDIR)

.PHONY: all install

# Without the Rust library among the crate types, Cargo can optimise across crates.
all:
	$(CARGO) rustc --lib --crate-type cdylib,staticlib --profile library $(FEATURES) \
		--target-dir "$(CARGO_TARGET_DIR)"

install: all
	@case "$(PREFIX)" in /*) ;; *) echo "PREFIX must be an absolute path" >&2; exit 1 ;; esac
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(LIB)/pkgconfig"
	install -m 644 include/lzkit.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 "$(BUILT)/liblzkit_c.a" "$(LIB)/lib$(NAME).a"
	install -m 755 "$(BUILT)/liblzkit_c.so" "$(LIB)/lib$(NAME).so.$(VERSION)"
	ln -sf lib$(NAME).so.$(VERSION) "$(LIB)/lib$(NAME).so.0"
	ln -sf lib$(NAME).so.0 "$(LIB)/lib$(NAME).so"
	sed -e 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@NAME@|$(NAME)|; s|@VERSION@|$(VERSION)|' lzkit.pc.in >"$(LIB)/pkgconfig/$(NAME).pc"
	chmod 644 "$(LIB)/pkgconfig/$(NAME).pc"
