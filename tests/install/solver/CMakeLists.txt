# A solver in one language, which finds an installed nearkin, or adds the source in CHECKOUT.
cmake_minimum_required(VERSION 3.18)
project(solver LANGUAGES ${LANGUAGE})

if(CHECKOUT)
  set(NEARKIN_INSTALL ON)
  add_subdirectory("${CHECKOUT}" nearkin)
else()
  find_package(nearkin 0.1 REQUIRED COMPONENTS ${USES})
  find_package(nearkin REQUIRED) # again, as happens through other packages
endif()

set(CMAKE_CXX_STANDARD 17)
add_executable(solver ../programs/${SOURCE})
target_link_libraries(solver PRIVATE nearkin::${USES})

# A library that uses nearkin can be exported.
add_library(physics INTERFACE)
target_link_libraries(physics INTERFACE nearkin::${USES})
install(TARGETS physics EXPORT physics)
install(EXPORT physics DESTINATION cmake)
