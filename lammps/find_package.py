"""For find.cmake: prints the version of PyPI's LAMMPS, the folder of its headers, and that of MPI's."""

import sys
from datetime import date
from importlib import metadata
from pathlib import Path


def folder_of(header: str, package: str) -> str:
    for file in metadata.files(package) or []:
        if file.name == header:
            return str(Path(file.locate()).resolve().parent)
    sys.exit(f"the package {package} has no {header}.")


def main() -> None:
    try:
        release = date(*map(int, metadata.version("lammps").split(".")[:3]))
        print(f"{release.day} {release:%b %Y}")
        print(folder_of("neighbor.h", "lammps"))
        print(folder_of("mpi.h", "mpich"))
    except metadata.PackageNotFoundError:
        sys.exit("the packages lammps and mpich are not both installed.")


if __name__ == "__main__":
    main()
