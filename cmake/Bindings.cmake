# Defines _core: the Python extension, over phasefit_runtime.
find_package(pybind11 CONFIG REQUIRED)
phasefit_copy_headers(pybind11 "${pybind11_INCLUDE_DIR}/pybind11")
set_target_properties(pybind11::pybind11_headers PROPERTIES INTERFACE_INCLUDE_DIRECTORIES ${third_party})

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
# Only Python replays tapes. They need no pybind11, so they compile beside the long unit.
file(GLOB tape_sources CONFIGURE_DEPENDS src/precision/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources} ${tape_sources})
set_source_files_properties(${tape_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(bindings/gil.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "${no_exceptions_flag}")
target_compile_definitions(_core PRIVATE PHASEFIT_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE phasefit_runtime)
install(TARGETS _core DESTINATION .)
