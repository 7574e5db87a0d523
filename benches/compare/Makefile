# Builds $(OUT)/compare. scripts/bench installs the peers and sets these:
#   OUT     where objects and the program go
#   BUILD   the folder of libnearkin.so
#   FORTRAN the folder of the Fortran modules and their library
#   KIDDO   the folder of libkiddo_peer.so
#   VENV    the Python environment with LAMMPS, its MPI and vesin, and SITE its packages

CXXFLAGS = -O3 -march=native
required := -std=c++20 -DNDEBUG -DMPICH_SKIP_MPICXX -Wall -Wextra -pedantic -Wshadow -I. -I../../include \
	$(addprefix -isystem ,$(VENV)/include $(SITE)/lammps/include $(SITE)/vesin/include)

libraries := $(BUILD) $(KIDDO) $(SITE)/lammps $(SITE)/vesin/lib $(VENV)/lib
objects := $(patsubst %.cpp,$(OUT)/%.o,$(wildcard *.cpp */*.cpp))

# The old kind of search path also serves the libraries' own needs: LAMMPS finds its MPI by it.
$(OUT)/compare: $(objects) $(OUT)/textbook.o $(FORTRAN)/libnearkin_fortran.a
	$(CXX) $^ -o $@ $(foreach folder,$(libraries),-L$(folder) -Xlinker -rpath=$(folder)) \
		-Wl,--disable-new-dtags -lnearkin -lkiddo_peer -llammps -lvesin -lgfortran

$(OUT)/textbook.o: contenders/textbook.f90 $(FORTRAN)/libnearkin_fortran.a
	mkdir -p $(@D)
	gfortran -std=f2008 -O2 -Wall -Wextra -Werror -I$(FORTRAN) -J$(@D) -c $< -o $@

$(OUT)/%.o: %.cpp Makefile
	mkdir -p $(@D)
	$(CXX) $(required) $(CXXFLAGS) -MD -MP -c $< -o $@

-include $(objects:.o=.d)
