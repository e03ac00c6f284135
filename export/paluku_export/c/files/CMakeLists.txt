# Build the example here, or `add_subdirectory` this folder and link to `paluku`.
cmake_minimum_required(VERSION 3.13)
project(paluku C)

set(IS_TOP_LEVEL OFF)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(IS_TOP_LEVEL ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
  if(PALUKU_MPS2)
    set(CMAKE_C_FLAGS_RELEASE "-O2") # without vectors, -O3 only adds code
  endif()
endif()

file(GLOB SOURCES CONFIGURE_DEPENDS core/*.c speaker/*.c data/*.c)
add_library(paluku STATIC ${SOURCES})
target_include_directories(paluku PUBLIC include PRIVATE core speaker)
target_compile_options(paluku PRIVATE -std=c99 -ffp-contract=fast -fno-math-errno -Wno-psabi
                                      -ffunction-sections -fdata-sections)
target_link_libraries(paluku PUBLIC m)

if(IS_TOP_LEVEL AND PALUKU_MPS2)
  add_executable(example mps2/main.c mps2/board.c)
  target_link_libraries(example paluku)
  target_link_options(example PRIVATE -T${CMAKE_CURRENT_SOURCE_DIR}/mps2/memory.ld -nostartfiles
                                      --specs=nano.specs -Wl,--gc-sections)
elseif(IS_TOP_LEVEL)
  add_executable(example example.c)
  target_link_libraries(example paluku)
endif()
