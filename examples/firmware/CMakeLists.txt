# A bare-metal Cortex-M4 program with a generated solver in it. See docs/firmware.md.
cmake_minimum_required(VERSION 3.16)
set(CMAKE_TOOLCHAIN_FILE "${CMAKE_CURRENT_SOURCE_DIR}/cortex-m4.cmake" CACHE FILEPATH "The cross compiler")
project(firmware C)

# Generate the solver now, and again whenever its matrix changes.
set(SHIFTADD npx --no shiftadd CACHE STRING "The shiftadd command, as a list")
execute_process(
  COMMAND ${SHIFTADD} compile hl0-dcd --matrix sensing.csv --set maxSupport=8
          --cpu cortex-m4 --name spikes --out "${CMAKE_CURRENT_BINARY_DIR}/generated"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  RESULT_VARIABLE failed
)
if(failed)
  message(FATAL_ERROR "shiftadd compile failed: ${failed}")
endif()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS sensing.csv)
add_subdirectory("${CMAKE_CURRENT_BINARY_DIR}/generated" spikes)

add_executable(firmware main.c board.c)
target_link_libraries(firmware PRIVATE shiftadd::spikes gcc)
target_link_options(firmware PRIVATE -nostdlib "-T${CMAKE_CURRENT_SOURCE_DIR}/board.ld")

add_custom_target(run USES_TERMINAL
  COMMAND qemu-system-arm -M mps2-an386 -display none -serial none -monitor none
          -chardev stdio,id=console -semihosting-config enable=on,chardev=console -kernel $<TARGET_FILE:firmware>
)
add_dependencies(run firmware)
