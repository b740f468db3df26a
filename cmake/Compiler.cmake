# The compiler's flags, which no other file names, and the processors that it compiles for.

# Sets target_architectures to x86_64, arm64, both (then is_universal, on macOS) or neither.
if(APPLE AND CMAKE_OSX_ARCHITECTURES)
  set(processors ${CMAKE_OSX_ARCHITECTURES})
elseif(MSVC)
  set(processors ${CMAKE_CXX_COMPILER_ARCHITECTURE_ID}) # CMAKE_SYSTEM_PROCESSOR is the host's
elseif(CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(processors ${CMAKE_SYSTEM_PROCESSOR})
else()
  set(processors "")
endif()
string(TOLOWER "${processors}" target_architectures)
list(TRANSFORM target_architectures REPLACE "^(amd64|x64|x86_64h)$" x86_64)
list(TRANSFORM target_architectures REPLACE "^(aarch64|arm64e)$" arm64)
list(FILTER target_architectures INCLUDE REGEX "^(x86_64|arm64)$")
set(is_universal OFF)
if("x86_64" IN_LIST target_architectures AND "arm64" IN_LIST target_architectures)
  set(is_universal ON)
endif()

# A multiply and an add are never fused, so that results depend neither on the optimiser nor on the
# instruction set. cpp/src/x86_features.hpp lists what the AVX flags ask of a processor.
if(MSVC)
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    add_compile_options(/clang:-ffp-contract=off)
  elseif(MSVC_VERSION LESS 1930)
    message(FATAL_ERROR "MSVC before 2022 fuses multiply-adds: use Visual Studio 2022 or later")
  else()
    add_compile_options(/fp:precise /Zc:lambda)
  endif()
  add_compile_options(/W3 /permissive- /bigobj /utf-8)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS) # of getenv
  set(warnings_as_errors /WX)
  set(no_exceptions_flag "")
  set(kernel_flags "")
  set(avx2_flags /arch:AVX2)
  set(avx512_flags /arch:AVX512)
else()
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-psabi -ffp-contract=off -fno-math-errno)
  set(warnings_as_errors -Werror)
  set(no_exceptions_flag -fno-exceptions)
  set(kernel_flags -fno-trapping-math)
  set(avx2_flags -mavx2)
  set(avx512_flags -mavx512f -mavx512cd -mavx512dq -mavx512bw)
endif()

if(PHASEFIT_WERROR)
  add_compile_options(${warnings_as_errors})
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Keeps a struct of vectors in registers; GCC otherwise copies it in halves, at twice the time.
  list(APPEND kernel_flags --param=sra-max-scalarization-size-Ospeed=4096)
  if(WIN32)
    # GCC spills AVX vectors with aligned moves, but aligns the stack of Windows to only 16 bytes.
    list(APPEND avx2_flags -Wa,-muse-unaligned-vector-move)
    list(APPEND avx512_flags -Wa,-muse-unaligned-vector-move)
  endif()
elseif(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # Clang's `flatten` goes one call deep. A step that is not inlined copies its whole work, and the
  # fits take ten times as long.
  list(APPEND kernel_flags "SHELL:-mllvm -inline-threshold=5000")
endif()

if(MINGW)
  set(standalone_dll_flags -static) # MinGW's own DLLs are seldom where a program looks
endif()

if(is_universal)
  list(TRANSFORM avx2_flags PREPEND "SHELL:-Xarch_x86_64 ")
  list(TRANSFORM avx512_flags PREPEND "SHELL:-Xarch_x86_64 ")
endif()
