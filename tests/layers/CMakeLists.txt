find_program(PYTEST NAMES pytest-3 pytest REQUIRED)
add_test(NAME layers COMMAND ${PYTEST} -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(layers PROPERTIES ENVIRONMENT PYTHONDONTWRITEBYTECODE=1)
