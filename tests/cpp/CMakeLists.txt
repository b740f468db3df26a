file(GLOB tests CONFIGURE_DEPENDS *_test.cpp)
foreach(source IN LISTS tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE phasefit_runtime)
  # Windows looks for a DLL in the working folder.
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY $<TARGET_FILE_DIR:phasefit_c>)
endforeach()

foreach(name c_accumulator_test c_fits_test c_sampling_test coxian_test)
  target_link_libraries(${name} PRIVATE phasefit::c)
endforeach()

add_executable(no_exceptions_test interface_test.cpp)
target_link_libraries(no_exceptions_test PRIVATE phasefit::phasefit)
target_compile_options(no_exceptions_test PRIVATE ${no_exceptions_flag})
add_test(NAME no_exceptions_test COMMAND no_exceptions_test)
